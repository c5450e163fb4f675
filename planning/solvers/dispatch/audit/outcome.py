"""A replay's fulfilments and costs, against its moves."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from planning.solvers.routing.plan import Action, Visit
from planning.solvers.routing.problem import TIME_TOLERANCE, Problem, Stop, VehicleType

from ..scenario import Costs, Fulfilment, Move, Replay, Scenario


class BrokenReplay(Exception):
    """A replay breaks a rule of its scenario."""


def require(holds: bool, message: str) -> None:
    if not holds:
        raise BrokenReplay(message)


def is_within(amount: float, limit: float) -> bool:
    """Amounts here have been through several plans, each with a rounding of its own."""
    return amount <= limit + 2 * TIME_TOLERANCE + 1e-14 * abs(amount)


def stop_at(problem: Problem, visit: Visit, place: int) -> Stop:
    request = problem.requests[visit.request]
    stop = request.pickup if visit.action == Action.PICKUP else request.delivery
    if stop is None or stop.place != place:
        raise BrokenReplay(f"request {visit.request} has no {visit.action} at place {place}")
    return stop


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


class Drive(NamedTuple):
    move: Move
    free_before: float
    distance: float
    driving: float
    service: float


def check_driving(problem: Problem, vehicle: VehicleType, moves: list[Move]) -> float:
    """Return what the vehicle costs."""
    name, drives = f"vehicle {moves[0].vehicle}", list(_drives(problem, vehicle, moves))
    paid, out_since = 0.0, vehicle.available_from if vehicle.is_out else None
    for move, free, distance, driving, _ in drives:
        require(math.isfinite(distance + driving), f"{name} takes a road that does not exist")
        require(is_within(free, move.leaves), f"{name} leaves before it is free")
        require(is_within(move.leaves + driving, move.start), f"{name} drives too fast")
        out_since = move.leaves if out_since is None else out_since
        if move.visit is None:
            paid, out_since = paid + move.start - out_since, None
    require(out_since is None, f"{name} never ends its trip")

    distance = math.fsum(drive.distance for drive in drives)
    driving = math.fsum(drive.driving for drive in drives)
    # A vehicle that was out from the start and got no work goes home as best it can.
    if stops := sum(move.visit is not None for move in moves):
        require(is_within(moves[-1].start, vehicle.available_until), f"{name} ends late")
        require(is_within(distance, vehicle.max_distance), f"{name} drives too far")
        require(is_within(driving, vehicle.max_driving), f"{name} drives too long")
        require(vehicle.max_stops is None or stops <= vehicle.max_stops, f"{name} stops too often")
        _check_breaks(name, vehicle, drives)
        _check_rests(name, vehicle, drives)
    return (
        (0.0 if vehicle.is_out else vehicle.fixed_cost)
        + vehicle.cost_per_distance * distance
        + vehicle.cost_per_time * paid
        + vehicle.cost_per_driving * driving
        + vehicle.cost_per_service * math.fsum(drive.service for drive in drives)
    )


def _drives(problem: Problem, vehicle: VehicleType, moves: list[Move]) -> Iterator[Drive]:
    def road(origin: int, destination: int) -> tuple[float, float]:
        leg = origin, destination
        duration = problem.travel.duration[leg] / vehicle.speed_factor
        return float(problem.travel.distance[leg]), float(duration)

    place, free = vehicle.start, vehicle.available_from
    for move in moves:
        (distance, driving), service, home = road(place, move.place), 0.0, vehicle.end
        if move.visit:
            stop = stop_at(problem, move.visit, move.place)
            service = stop.duration + (stop.setup if move.place != place else 0.0)
        else:
            if home is None or (move is moves[0] and math.inf in road(place, home)):
                home, distance, driving = place, 0.0, 0.0
            require(move.place == home, f"vehicle {move.vehicle} ends a trip in the wrong place")
        yield Drive(move, free, distance, driving, service)
        place, free = move.place, move.start + service


def _check_breaks(name: str, vehicle: VehicleType, drives: list[Drive]) -> None:
    due, busy_until = list(enumerate(vehicle.breaks)), -math.inf
    for move, _, _, _, service in drives:
        for pause in move.pauses:
            fits = is_within(busy_until, pause.start) and is_within(pause.end, move.start)
            require(fits, f"{name} pauses while it is busy")
            busy_until = pause.end
            if pause.index is not None:
                require(bool(due) and due[0][0] == pause.index, f"{name} breaks out of turn")
                _, rule = due.pop(0)
                require(
                    any(a <= pause.start and is_within(pause.start, b) for a, b in rule.windows)
                    and is_within(pause.start + rule.duration, pause.end)
                    and (rule.may_be_off_duty or is_within(move.leaves, pause.start)),
                    f"{name} takes a break at the wrong time",
                )
        busy_until = move.start + service
    for _, rule in due:
        starts = [max(a, busy_until) for a, b in rule.windows if is_within(busy_until, b)]
        require(rule.may_be_off_duty and bool(starts), f"{name} misses a break")
        busy_until = starts[0] + rule.duration


def _check_rests(name: str, vehicle: VehicleType, drives: list[Drive]) -> None:
    """Drive whenever the pauses and the rule allow, and see that every leg gets done."""
    stint, needed, unrested = math.inf, math.inf, 0.0
    if rest := vehicle.rest:
        stint, needed, unrested = rest.after, rest.duration, rest.driven
    for move, still_since, _, left, _ in drives:
        clock = move.leaves
        halts = [(clock, clock), *((p.start, p.end) for p in move.pauses), (move.start, move.start)]
        for begins, ends in halts:
            part = min(left, begins - clock, stint - unrested)
            if not is_within(clock + part, clock):
                left, unrested, still_since = left - part, unrested + part, clock + part
            clock = max(clock, ends)
            if rest and is_within(still_since + needed, clock):
                unrested = 0.0
        require(is_within(move.start + left, move.start), f"{name} drives with no pause")


def check_replay(scenario: Scenario, tariff_level: float, replay: Replay) -> None:
    """Raise BrokenReplay unless the moves can be driven, and give the fulfilments and costs."""
    problem, travel, penalty = scenario.problem, 0.0, 0.0
    seen: defaultdict[int, list[Move]] = defaultdict(list)
    by_vehicle = sorted(replay.moves, key=lambda move: move.vehicle)
    for number, own in groupby(by_vehicle, key=lambda move: move.vehicle):
        kind, moves = _type_of(problem, number), list(own)
        travel += check_driving(problem, problem.vehicle_types[kind], moves)
        penalty += check_work(scenario, kind, moves)
        for move in moves:
            if move.visit:
                seen[move.visit.request].append(move)

    fares = 0.0
    require(len(replay.fulfilments) == len(problem.requests), "the requests differ")
    for index, (request, done) in enumerate(zip(problem.requests, replay.fulfilments, strict=True)):
        if moves := seen[index]:
            told = Fulfilment(moves[0].vehicle, tuple(move.start for move in moves))
            require(len(moves) == len(request.stops), f"request {index} is not served once")
        else:
            told = Fulfilment(None, (), done.is_subcontracted)
        require(done == told, f"request {index} is not fulfilled as its moves say")
        if done.is_subcontracted:
            require(request.subcontract_price is not None, f"request {index} has no price")
            fares += tariff_level * (request.subcontract_price or 0.0)
    for name, told_cost, cost in zip(
        Costs._fields, replay.costs, (travel, penalty, fares), strict=True
    ):
        is_right = math.isclose(told_cost, cost, rel_tol=1e-9, abs_tol=1e-6)
        require(is_right, f"{name} costs {cost}, not {told_cost}")


def _type_of(problem: Problem, number: int) -> int:
    first = 0
    for kind, vehicle in enumerate(problem.vehicle_types):
        if first <= number < first + vehicle.count:
            return kind
        first += vehicle.count
    raise BrokenReplay(f"there is no vehicle {number}")
