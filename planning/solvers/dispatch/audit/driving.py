"""One vehicle's roads, times, limits and pauses."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from planning.solvers.routing.problem import Problem, VehicleType

from ..scenario import Move
from .basics import is_within, require, stop_at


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
