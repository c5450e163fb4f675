"""One vehicle's stops and loads."""

from collections.abc import Sequence
from itertools import groupby

from planning.solvers.routing.plan import Action
from planning.solvers.routing.problem import Stop, VehicleType

from ..scenario import Move, Scenario
from .basics import is_within, require, stop_at


def check_work(scenario: Scenario, kind: int, moves: list[Move]) -> float:
    """Go through the trips, and return their penalties."""
    requests, vehicle = scenario.problem.requests, scenario.problem.vehicle_types[kind]
    penalty = 0.0
    for _, run in groupby(moves, key=lambda move: move.visit is None):
        trip = [(move, move.visit) for move in run if move.visit]
        aboard = {index for _, (index, _) in trip if requests[index].pickup is None}
        returns: list[tuple[int, ...]] = []
        _check_room(vehicle, [requests[index].load for index in aboard])
        for move, visit in trip:
            index, request = visit.request, requests[visit.request]
            name = f"request {index}"
            acted_on = trip[0][0] if request.pickup is None and any(request.load) else move
            require(scenario.released[index] <= acted_on.leaves, f"{name} is not known yet")
            require(request.vehicle_type in (None, kind), f"{name} is pinned elsewhere")
            require(request.skills <= vehicle.skills, f"{name} needs another skill")
            require(
                (index in aboard) == (visit.action == Action.DELIVERY), f"{name} is out of order"
            )
            penalty += _check_start(name, stop_at(scenario.problem, visit, move.place), move.start)
            aboard ^= {index}
            returns += [request.return_load] if request.return_load else []
            _check_room(vehicle, [*returns, *(requests[other].load for other in aboard)])
        require(not any(requests[index].delivery for index in aboard), "a load is not delivered")
    return penalty


def _check_start(name: str, stop: Stop, start: float) -> float:
    is_open = all(is_within(start, closes) or opens <= start for closes, opens in stop.closed)
    require(stop.earliest <= start and is_open, f"{name} starts while its stop is closed")
    require(bool(stop.penalty) or is_within(start, stop.latest), f"{name} starts late")
    return stop.penalty.of(start - stop.latest) if stop.penalty else 0.0


def _check_room(vehicle: VehicleType, loads: Sequence[tuple[int, ...]]) -> None:
    for limit, *amounts in zip(vehicle.capacity, *loads, strict=True):
        require(limit is None or sum(amounts) <= limit, "a trip overloads its vehicle")
