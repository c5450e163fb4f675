"""From a task to a checked plan."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from planning.fleet.results import LeftOut, RoutePlan
from planning.fleet.tariffs import Quote
from planning.fleet.workload import Workload
from planning.routes.describing import assemble, describe
from planning.routes.encoding import Model
from planning.solvers.control import StoppingRule
from planning.solvers.hubs.problem import BOUGHT, NO_MILE, Way
from planning.solvers.routing.plan import Plan, Route, Visit
from planning.tables.cents import CENT
from planning.tables.legs import leg_of, leg_reference
from planning.tables.requests import Planning, RequestRow

from . import wording
from .checker import ROUNDING, check, moves_of
from .model import HubModel
from .task import HubPlan, Journey, Loaded, Rest, Task

GRACES = tuple(timedelta(hours=hours) for hours in (1, 4, 24, 96))


class Stage(NamedTuple):
    """A leg, and what carries it: a leg of the search, a firm or a departure."""

    row: RequestRow
    mile: int = NO_MILE
    quote: Quote | None = None
    ride: int | None = None


def warm_up() -> None:
    from planning.solvers.hubs import search  # The web server needs no compiler.

    search.warm_up()


def plan_through_hubs(task: Task, stop: StoppingRule, **options: Any) -> HubPlan:
    from planning.solvers.hubs.search import solve

    model, rows = HubModel(task), task.workload.requests
    found = solve(model.network, stop, **options)
    taken = {*task.taken, *(row.reference for row in rows)} - task.rests.keys()
    stages = {at: _stages(model, at, way, taken) for at, way in enumerate(found.ways) if way}
    unserved = [
        LeftOut(rows[at].reference, wording.why_left_out(model, at, obstacle))
        for at, obstacle in found.obstacles.items()
    ]
    every, workload = [stage for own in stages.values() for stage in own], model.workload
    del model  # Its matrices are large, and describing makes its own.
    plan = HubPlan(
        rounds=_rounds(workload, every, found.plan),
        departures=tuple(_loads(task, every)),
        journeys=tuple(
            Journey(rows[at].reference, tuple(stage.row for stage in own))
            for at, own in stages.items()
        ),
        unserved=tuple(unserved),
        warnings=tuple(wording.warnings(task)),
    )
    check(task, plan)
    return plan


def plan_however_late(task: Task, stop: StoppingRule, **options: Any) -> HubPlan:
    """What cannot be in time gets more time in steps, so as not to be later than need be."""
    rows = {row.reference: row for row in task.workload.requests}
    plan, extended = plan_through_hubs(task, stop, **options), dict(rows)
    for grace in GRACES:
        waiting = [rows[entry.reference] for entry in plan.unserved if rows[entry.reference].due]
        if not waiting or stop.interrupt.is_set():
            break
        extended |= {row.reference: _with_more_time(row, grace) for row in waiting}
        workload = replace(task.workload, requests=tuple(extended.values()))
        plan = plan_through_hubs(replace(task, workload=workload), stop, **options)
    moves, journeys, late = moves_of(plan), [], {}
    for journey in plan.journeys:
        whole, (*before, last) = rows[journey.reference], journey.legs
        arrives = moves[last.reference].arrives
        if arrives and whole.due and arrives > whole.due + ROUNDING:
            late[whole.reference] = arrives - whole.due
        last = replace(last, due=whole.due, delivery_windows=whole.delivery_windows)
        journeys.append(replace(journey, legs=(*before, last)))
    return replace(plan, journeys=tuple(journeys), late=late)


def _with_more_time(row: RequestRow, grace: timedelta) -> RequestRow:
    assert row.due
    return replace(row, due=max(row.due, row.ready or row.due) + grace, delivery_windows="")


def _stages(model: HubModel, index: int, way: Way, taken: set[str]) -> list[Stage]:
    task, whole = model.task, model.workload.requests[index]
    if not way.hubs:
        quote = model.routing.quotes[whole.reference] if way.first == BOUGHT else None
        row = replace(whole, planner=Planning.ROUTES) if whole.reference in task.rests else whole
        return [Stage(row, way.first, quote)]

    hubs, trunks = {hub.location: hub for hub in task.hubs}, [task.trunks[r] for r in way.rides]
    first, last = (task.hubs[hub].location for hub in way.hubs)
    cut_off = (
        trunks[0].departs - hubs[first].transfer if trunks else model.routing.instant(way.cut_off)
    )
    # Each has where it ends, and by when.
    parts: list[tuple[str, datetime | None, dict[str, Any]]] = []
    stops = model.network.problem.requests[index].stops
    ends = [model.network.hubs[hub].stop for hub in way.hubs]

    def by_road(mile: int, origin: int, destination: int) -> dict[str, Any]:
        quote = model.quote(index, origin, destination) if mile == BOUGHT else None
        return {"mile": mile, "quote": quote}

    if way.first != NO_MILE:
        parts.append((first, cut_off, by_road(way.first, stops[0].place, ends[0].place)))
    parts += [
        (t.destination, t.arrives, {"ride": r}) for r, t in zip(way.rides, trunks, strict=True)
    ]
    if way.last != NO_MILE:
        parts.append((last, None, by_road(way.last, ends[1].place, stops[1].place)))

    rest, stages = task.rests.get(whole.reference, Rest(whole.reference, 1)), list[Stage]()
    start: tuple[str, datetime | None] | None = None
    for at, (code, due, carrier) in enumerate(parts):
        reference = leg_reference(rest.consignment, rest.position + at, taken)
        taken.add(reference)
        planner = Planning.HUBS if "ride" in carrier else Planning.ROUTES
        end = (code, due) if at < len(parts) - 1 else None
        stages.append(Stage(leg_of(whole, reference, planner.value, start, end), **carrier))
        start = code, due and due + hubs[code].transfer
    return stages


def _rounds(workload: Workload, stages: list[Stage], plan: Plan) -> RoutePlan:
    driven = [stage for stage in stages if stage.mile >= 0]
    index = {stage.mile: at for at, stage in enumerate(driven)}
    routes = (
        Route(route.vehicle_type, tuple(Visit(index[leg], action) for leg, action in route.visits))
        for route in plan.routes
    )
    legs = replace(workload, requests=tuple(stage.row for stage in driven))
    described = describe(Model(legs), Plan(tuple(routes)))
    why = "Subcontracting makes the plan cheaper, or no vehicle of yours can take it"
    bought = [LeftOut(stage.row.reference, why, *stage.quote) for stage in stages if stage.quote]
    rows = tuple(stage.row for stage in stages)
    return assemble(replace(workload, requests=rows), described.routes, bought, ())


def _loads(task: Task, stages: list[Stage]) -> Iterator[Loaded]:
    aboard = defaultdict(list)
    for stage in (stage for stage in stages if stage.ride is not None):
        aboard[task.trunks[stage.ride or 0]].append(stage.row)
    for trunk, rows in sorted(aboard.items(), key=lambda pair: (pair[0].departs, pair[0].key)):
        yield Loaded(
            trunk,
            tuple(row.reference for row in rows),
            weight_kg=sum((row.weight_kg or Decimal(0) for row in rows), Decimal(0)),
            volume_m3=sum((row.volume_m3 or Decimal(0) for row in rows), Decimal(0)),
            cost=sum(map(trunk.fare, rows), Decimal(0)).quantize(CENT),
        )
