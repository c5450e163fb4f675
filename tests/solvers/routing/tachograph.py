"""The drivers' rules once more, in ways that share nothing with the checker's."""

import math
from itertools import pairwise

from planning.solvers.routing.checker import TimedRoute, stop_of
from planning.solvers.routing.problem import Problem, Stop

HORIZON = 400


def is_open(stop: Stop, time: float) -> bool:
    in_window = stop.earliest <= time and (time <= stop.latest or stop.penalty is not None)
    return in_window and not any(closes < time < opens for closes, opens in stop.closed)


def legs_of(problem: Problem, route) -> list[tuple[float, Stop | None, float]]:
    """Driving time, the stop that follows, and the time spent there."""
    vehicle, stops = (
        problem.vehicle_types[route.vehicle_type],
        [stop_of(problem, v) for v in route.visits],
    )
    places = [vehicle.start, *(stop.place for stop in stops), vehicle.end]
    return [
        (
            0 if there is None else problem.travel.duration[here, there] / vehicle.speed_factor,
            stop,
            stop.duration + stop.setup * (here != there) if stop else 0,
        )
        for (here, there), stop in zip(pairwise(places), [*stops, None], strict=True)
    ]


def audit(problem: Problem, timed: TimedRoute) -> None:
    """Assert that a driver who keeps to these times keeps every rule of time."""
    vehicle = problem.vehicle_types[timed.route.vehicle_type]
    assert vehicle.available_from <= timed.departure <= timed.end <= vehicle.available_until
    breaks = [pause for pause in timed.pauses if pause.index is not None]
    assert [pause.index for pause in breaks] == list(range(len(vehicle.breaks)))
    assert all(first.end <= second.start for first, second in pairwise(timed.pauses))
    on_duty = list(timed.pauses)
    for pause, rule in zip(breaks, vehicle.breaks, strict=True):
        assert any(opens <= pause.start <= closes for opens, closes in rule.windows)
        assert pause.end >= pause.start + rule.duration
        if pause.start < timed.departure or pause.end > timed.end:
            assert rule.may_be_off_duty
            assert pause.start >= timed.end or (pause.end <= timed.departure and not vehicle.is_out)
            on_duty.remove(pause)

    rest, clock = vehicle.rest, timed.departure
    unrested, halted = rest.driven if rest else 0, clock
    for at, (left, stop, service) in enumerate(legs_of(problem, timed.route)):
        start = timed.visits[at].start if stop else timed.end
        busy = [(pause.start, pause.end) for pause in on_duty if pause.before == at]
        for begins, ends in [*busy, (start, start)]:
            assert begins >= clock
            if part := min(left, begins - clock, rest.after - unrested if rest else math.inf):
                unrested, left, halted = unrested + part, left - part, clock + part
            clock = ends
            if rest and clock - halted >= rest.duration:
                unrested = 0
        assert left == 0
        assert not stop or is_open(stop, start)
        clock = halted = start + service


def earliest_end(problem: Problem, route, departure: int) -> float:
    """By trying, at every whole moment, each thing that a driver can do."""
    vehicle, legs = problem.vehicle_types[route.vehicle_type], legs_of(problem, route)
    rest, breaks = vehicle.rest, vehicle.breaks
    stint, needed = (rest.after, rest.duration) if rest else (math.inf, 0)
    # By time: the leg, how much of it is driven, driving since a rest, time halted, breaks taken.
    states = {departure: {(0, 0, rest.driven if rest else 0, 0, 0)}}
    for count in range(1, len(breaks) + 1):
        if not vehicle.is_out and _off_duty_until(breaks[:count], -math.inf) <= departure:
            states[departure].add((0, 0, rest.driven if rest else 0, 0, count))

    for time in range(departure, int(min(vehicle.available_until, HORIZON)) + 1):
        seen = states.pop(time, set())
        waiting = list(seen)
        while waiting:
            leg, driven, unrested, halted, taken = waiting.pop()
            length, stop, service = legs[leg]
            if (stop and time > stop.latest) or (
                breaks[taken:] and time > breaks[taken].windows[-1][1]
            ):
                continue
            unrested = 0 if halted >= needed else unrested
            moves = [(1, (leg, driven, unrested, min(needed, halted + 1), taken))]
            if driven < length:
                if unrested < stint:
                    moves.append((1, (leg, driven + 1, unrested + 1, 0, taken)))
            elif not stop:
                if _off_duty_until(breaks[taken:], time) < math.inf:
                    return time
            elif is_open(stop, time):
                moves.append((service, (leg + 1, 0, unrested, 0, taken)))
            if taken < len(breaks) and any(a <= time <= b for a, b in breaks[taken].windows):
                takes = breaks[taken].duration
                moves.append(
                    (takes, (leg, driven, unrested, min(needed, halted + takes), taken + 1))
                )
            for takes, state in moves:
                if takes:
                    states.setdefault(time + takes, set()).add(state)
                elif state not in seen:
                    seen.add(state)
                    waiting.append(state)
    return math.inf


def _off_duty_until(breaks, time: float) -> float:
    for pause in breaks:
        starts = [max(opens, time) for opens, closes in pause.windows if time <= closes]
        time = starts[0] + pause.duration if starts and pause.may_be_off_duty else math.inf
    return time
