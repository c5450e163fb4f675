"""Planning around routes that are to stay as they are."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from planning.carriers.errors import Refused, listed
from planning.fleet.results import LeftOut, RoutePlan
from planning.fleet.workload import Workload, set_apart
from planning.routes.describing import assemble
from planning.routes.encoding import Model
from planning.routes.wording import explain
from planning.solvers.routing.reasons import Cause, why_left_out

from .draft import Draft, Orders


def still_possible(workload: Workload, locked: Orders) -> Orders:
    """Without the orders that are no longer open."""
    if gone := set(locked) - {name for shift in workload.shifts for name in shift.titles}:
        raise Refused(f"{listed(gone)} is no longer free, so its route cannot be locked.")
    known = {row.reference for row in workload.requests}
    kept = {name: tuple(s for s in stops if s[0] in known) for name, stops in locked.items()}
    return {name: stops for name, stops in kept.items() if stops}


def plan_around(
    workload: Workload, locked: Orders, search: Callable[[Workload], RoutePlan]
) -> RoutePlan:
    if not locked:
        return search(workload)
    kept = Draft(workload, locked).plan()
    driven = set(kept.references)
    shifts = (s for s in set_apart(workload.shifts, locked) if s.titles[0] not in locked)
    requests = (row for row in workload.requests if row.reference not in driven)
    words = {row.reference: row.same_vehicle.casefold() for row in workload.requests}
    riding = {
        words[ref]: route.name for route in kept.routes for ref in route.references if words[ref]
    }
    rest = search(
        replace(
            workload,
            shifts=set_apart(shifts, riding.values()),
            requests=tuple(requests),
            riding=workload.riding | riding,
        )
    )
    unserved = list(_with_true_reasons(workload, locked, rest.unserved))
    whole = assemble(workload, kept.routes + rest.routes, rest.subcontracted, unserved)
    return replace(whole, evenness=rest.evenness)


def _with_true_reasons(
    workload: Workload, locked: Orders, unserved: Sequence[LeftOut]
) -> Iterator[LeftOut]:
    """The search knew nothing of the locked vehicles."""
    references = [entry.reference for entry in unserved]
    rows = {row.reference: row for row in workload.requests}
    shifts = set_apart(workload.shifts, locked)
    left = replace(workload, shifts=shifts, requests=tuple(map(rows.__getitem__, references)))
    whole = Model(left)
    alone = {
        s.titles[0]: Model(replace(left, shifts=(s,))) for s in shifts if s.titles[0] in locked
    }
    free = Model(replace(left, shifts=tuple(s for s in shifts if s.titles[0] not in locked)))

    def fits(model: Model, index: int) -> bool:
        return why_left_out(model.problem, index).cause == Cause.FLEET_BUSY

    for index, entry in enumerate(unserved):
        able = [title for title, model in alone.items() if fits(model, index)]
        lock = f"you have locked the route of {listed(able)}"
        if fits(free, index):
            reason = f"{entry.reason}, and {lock}" if able else entry.reason
        else:
            reason = f"No other vehicle can take it, and {lock}" if able else explain(whole, index)
        yield replace(entry, reason=reason)
