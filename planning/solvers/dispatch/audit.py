"""The rules of a replay in plain Python, sharing no code with the simulation or the search."""

import math
from collections import defaultdict
from itertools import groupby

from planning.solvers.routing.plan import Action
from planning.solvers.routing.problem import TIME_TOLERANCE, Problem, VehicleType

from .scenario import Costs, Fulfilment, Move, Replay, Scenario


class BrokenReplay(Exception):
    """A replay breaks a rule of its scenario."""


def check_replay(scenario: Scenario, tariff_level: float, replay: Replay) -> None:
    """Raise BrokenReplay unless the moves can be driven, and give the fulfilments and costs."""
    problem, travel, penalty = scenario.problem, 0.0, 0.0
    seen: defaultdict[int, list[Move]] = defaultdict(list)
    by_vehicle = sorted(replay.moves, key=lambda move: move.vehicle)
    for number, own in groupby(by_vehicle, key=lambda move: move.vehicle):
        kind, moves = _type_of(problem, number), list(own)
        travel += _check_driving(problem, problem.vehicle_types[kind], moves)
        penalty += _check_work(scenario, kind, moves)
        for move in moves:
            if move.visit:
                seen[move.visit.request].append(move)

    fares = 0.0
    _require(len(replay.fulfilments) == len(problem.requests), "the requests differ")
    for index, (request, done) in enumerate(zip(problem.requests, replay.fulfilments, strict=True)):
        if moves := seen[index]:
            told = Fulfilment(moves[0].vehicle, tuple(move.start for move in moves))
            _require(len(moves) == len(request.stops), f"request {index} is not served once")
        else:
            told = Fulfilment(None, (), done.is_subcontracted)
        _require(done == told, f"request {index} is not fulfilled as its moves say")
        if done.is_subcontracted:
            _require(request.subcontract_price is not None, f"request {index} has no price")
            fares += tariff_level * (request.subcontract_price or 0.0)
    for name, told_cost, cost in zip(
        Costs._fields, replay.costs, (travel, penalty, fares), strict=True
    ):
        is_right = math.isclose(told_cost, cost, rel_tol=1e-9, abs_tol=1e-6)
        _require(is_right, f"{name} costs {cost}, not {told_cost}")


def _require(holds: bool, message: str) -> None:
    if not holds:
        raise BrokenReplay(message)


def _is_by(time: float, limit: float) -> bool:
    """Times here have been through several plans, each with a rounding of its own."""
    return time <= limit + 2 * TIME_TOLERANCE + 1e-14 * abs(time)


def _type_of(problem: Problem, number: int) -> int:
    first = 0
    for kind, vehicle in enumerate(problem.vehicle_types):
        if first <= number < first + vehicle.count:
            return kind
        first += vehicle.count
    raise BrokenReplay(f"there is no vehicle {number}")


def _check_driving(problem: Problem, vehicle: VehicleType, moves: list[Move]) -> float:
    """Check one vehicle's roads and times, and return what it costs."""
    name, place, free = f"vehicle {moves[0].vehicle}", vehicle.start, vehicle.available_from
    cost, out_since = (0.0, free) if vehicle.is_out else (vehicle.fixed_cost, None)
    for move in moves:
        leg = (place, move.place)
        distance, duration = problem.travel.distance[leg], problem.travel.duration[leg]
        if move.visit is None:
            # A vehicle that was out from the start and got no work goes home as best it can.
            is_idle = move is moves[0]
            home = vehicle.end
            if home is None or (is_idle and not _has_road(problem, (place, home))):
                home, distance, duration = place, 0.0, 0.0
            _require(move.place == home, f"{name} ends a trip in the wrong place")
            _require(is_idle or _is_by(move.start, vehicle.available_until), f"{name} ends late")
        _require(math.isfinite(distance + duration), f"{name} takes a road that does not exist")
        _require(_is_by(free, move.leaves), f"{name} leaves before it is free")
        _require(_is_by(move.leaves + duration, move.start), f"{name} drives too fast")
        cost += vehicle.cost_per_distance * float(distance)
        place, free = move.place, move.start
        out_since = move.leaves if out_since is None else out_since
        if move.visit:
            stops = problem.requests[move.visit.request].stops
            free += stops[0 if move.visit.action == Action.PICKUP else -1].duration
        else:
            cost, out_since = cost + vehicle.cost_per_time * (free - out_since), None
    _require(out_since is None, f"{name} never ends its trip")
    return cost


def _has_road(problem: Problem, leg: tuple[int, int]) -> bool:
    return math.isfinite(problem.travel.distance[leg] + problem.travel.duration[leg])


def _check_work(scenario: Scenario, kind: int, moves: list[Move]) -> float:
    """Check one vehicle's stops and loads, trip by trip, and return its penalties."""
    requests, vehicle = scenario.problem.requests, scenario.problem.vehicle_types[kind]
    penalty = 0.0
    for _, run in groupby(moves, key=lambda move: move.visit is None):
        trip = [(move, move.visit) for move in run if move.visit]
        aboard = {index for _, (index, _) in trip if requests[index].pickup is None}
        for move, (index, action) in trip:
            request, name = requests[index], f"request {index}"
            stop = request.pickup if action == Action.PICKUP else request.delivery
            if stop is None or stop.place != move.place:
                raise BrokenReplay(f"{name} has no {action} at place {move.place}")
            acted_on = trip[0][0] if request.pickup is None and any(request.load) else move
            _require(scenario.released[index] <= acted_on.leaves, f"{name} is not known yet")
            _require(request.vehicle_type in (None, kind), f"{name} is pinned elsewhere")
            _require(request.skills <= vehicle.skills, f"{name} needs another skill")
            _require(stop.earliest <= move.start, f"{name} starts early")
            _require(bool(stop.penalty) or _is_by(move.start, stop.latest), f"{name} starts late")
            _require((index in aboard) == (action == Action.DELIVERY), f"{name} is out of order")
            penalty += stop.penalty.of(move.start - stop.latest) if stop.penalty else 0.0
            loads = [requests[other].load for other in aboard | {index}]
            for limit, *amounts in zip(vehicle.capacity, *loads, strict=True):
                _require(limit is None or sum(amounts) <= limit, f"{name} overloads its vehicle")
            aboard ^= {index}
        _require(not any(requests[index].delivery for index in aboard), "a load is not delivered")
    return penalty
