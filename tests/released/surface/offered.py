"""Which Python names are on offer. It is asked only when a release's snapshot is made."""

import ast
import inspect
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from typing import get_args

ROOT = Path(__file__).parents[3]
PACKAGES = ("config.", "dashboards.", "exchange.", "planning.")
WHOLE_MODULES = ("services.py", "commitments.py", "signals.py", "models.py", "models/*.py")
IN_THE_MANUAL = {
    "config.wsgi": "application",
    "exchange.phases": "changing",
    "planning.carriers.errors": "Refused",
    "planning.carriers.scoping": "carrier_scope exclusive",
    "planning.runs.planners": "Planner register",
    "planning.solvers.control": "StoppingRule Progress",
    "planning.solvers.dispatch.audit.outcome": "check_replay",
    "planning.solvers.dispatch.cases": "read_case",
    "planning.solvers.dispatch.peaks": "with_peak",
    "planning.solvers.dispatch.problem": "Policy Strategy",
    "planning.solvers.dispatch.replanning": "replan warm_up",
    "planning.solvers.dispatch.replay": "replay",
    "planning.solvers.dispatch.scenario": "Costs Sample",
    "planning.solvers.routing.checker": "BrokenPlan check_plan homeward_cost review_route",
    "planning.solvers.routing.pool": "PooledRoute RoutePool",
    "planning.solvers.routing.problem": (
        "Break LatePenalty Problem Request Rest Stop Travel VehicleType"
    ),
    "planning.solvers.routing.reasons": "why_left_out",
    "planning.solvers.routing.search": "solve warm_up",
    "planning.tables.table": "Table",
}


def names():
    found = {f"{m}.{name}" for m, names in IN_THE_MANUAL.items() for name in names.split()}
    for package in PACKAGES:
        for pattern in WHOLE_MODULES:
            for path in (ROOT / package.rstrip(".")).rglob(pattern):
                found.update(_public_in(path))
    # A function is of no use without the types that it takes and returns.
    functions = filter(inspect.isfunction, map(resolve_name, found))
    types = {kind for f in functions for kind in _types_in(f.__annotations__.values())}
    types -= {value for value in map(resolve_name, found) if inspect.isclass(value)}
    return found | {f"{kind.__module__}.{kind.__name__}" for kind in types}


def _public_in(path):
    module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    defined = list(getattr(import_module(module), "__all__", ()))
    for node in ast.parse(path.read_text()).body:
        targets = getattr(node, "targets", [getattr(node, "target", node)])
        stored = (name for t in targets for name in getattr(t, "elts", [t]))
        defined += [getattr(name, "id", getattr(name, "name", "_")) for name in stored]
    # A single letter is a type variable.
    return [f"{module}.{name}" for name in defined if name[0] != "_" and len(name) > 1]


def _types_in(annotations):
    for annotation in annotations:
        if inspect.isclass(annotation) and annotation.__module__.startswith(PACKAGES):
            yield annotation
        yield from _types_in(get_args(annotation))
