"""Follows each order through a plan, knowing nothing of how that was made.

The routing checker has passed the routes by then, for the legs' own windows.
"""

from collections import Counter
from datetime import datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from planning.solvers.routing.checker import BrokenPlan
from planning.solvers.routing.plan import Action
from planning.tables.dimensions import DIMENSIONS
from planning.tables.requests import RequestRow

from .task import HubPlan, Journey, Task

ROUNDING = timedelta(seconds=1)


class Move(NamedTuple):
    """A subcontractor's times are known only as far as the leg's windows bind them."""

    origin: str
    leaves: datetime | None
    destination: str
    arrives: datetime | None


def check(task: Task, plan: HubPlan) -> None:
    wanted = {row.reference: row for row in task.workload.requests}
    named = Counter([j.reference for j in plan.journeys] + [e.reference for e in plan.unserved])
    _require(named == Counter(wanted.keys()), "each order is planned or left out, once")
    legs, moves = plan.legs, moves_of(plan)
    _require(len(legs) == sum(len(each.legs) for each in plan.journeys), "legs differ by name")
    _require(moves.keys() == legs.keys(), "the legs are those that are carried")
    for load in plan.departures:
        trunk, rows = load.trunk, [legs[reference] for reference in load.legs]
        _require(trunk in task.trunks, f"{trunk.service} is in the timetable")
        for name, free in (("weight_kg", trunk.free_kg), ("volume_m3", trunk.free_m3)):
            amount = sum(getattr(row, name) or 0 for row in rows)
            _require(
                free is None or amount <= max(Decimal(0), free), f"{trunk.service} has the room"
            )
    _require(len({d.trunk.key for d in plan.departures}) == len(plan.departures), "one load each")
    transfers = {hub.location: hub.transfer for hub in task.hubs}
    for journey in plan.journeys:
        _follow(journey, wanted[journey.reference], moves, transfers)


def moves_of(plan: HubPlan) -> dict[str, Move]:
    """By leg."""
    legs, moves = plan.legs, list[tuple[str, Move]]()
    for route in plan.rounds.routes:
        loaded = {stop.reference: stop for stop in route.stops if stop.action == Action.PICKUP}
        for stop in (stop for stop in route.stops if stop.action == Action.DELIVERY):
            first = loaded[stop.reference]
            moves.append(
                (stop.reference, Move(first.location, first.start, stop.location, stop.start))
            )
    for load in plan.departures:
        trunk = load.trunk
        move = Move(trunk.origin, trunk.departs, trunk.destination, trunk.arrives)
        moves += [(reference, move) for reference in load.legs]
    for row in (legs[entry.reference] for entry in plan.rounds.subcontracted):
        moves.append((row.reference, Move(row.origin, row.ready, row.destination, row.due)))
    _require(len(dict(moves)) == len(moves), "each leg is carried once")
    return dict(moves)


def _follow(
    journey: Journey, whole: RequestRow, moves: dict[str, Move], transfers: dict[str, timedelta]
) -> None:
    name, own = whole.reference, [moves[leg.reference] for leg in journey.legs]
    here, free = whole.origin, whole.ready
    for leg, move in zip(journey.legs, own, strict=True):
        goods = ("skills", *(dimension.load for dimension in DIMENSIONS))
        _require(all(getattr(leg, n) == getattr(whole, n) for n in goods), f"{name} stays whole")
        _require(move.origin == here, f"{name} leaves from where it is")
        _require(_is_by(free, move.leaves), f"{name} has arrived and been transferred at {here}")
        here = move.destination
        if move is not own[-1]:
            _require(here in transfers and bool(move.arrives), f"{name} changes at a hub")
            free = move.arrives and move.arrives + transfers[here]
    _require(here == whole.destination, f"{name} reaches its destination")
    _require(_is_by(own[0].leaves, whole.pickup_until), f"{name} is picked up in time")
    _require(_is_by(own[-1].arrives, whole.due), f"{name} arrives in time")


def _is_by(time: datetime | None, limit: datetime | None) -> bool:
    return time is None or limit is None or time <= limit + ROUNDING


def _require(holds: bool, rule: str) -> None:
    if not holds:
        raise BrokenPlan(f"it is not true that {rule}")
