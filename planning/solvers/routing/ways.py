"""The ways through a series of calls, for a driver who has to pause.

A pause can go into any leg, and the place that is best now may be worst later. So every way is
followed on until another is at least as good in all respects.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from .problem import TIME_TOLERANCE, Break, Rest, Window
from .timed import Pause


class Call(NamedTuple):
    """A leg, and the service at its end."""

    drive: float
    windows: Sequence[Window]  # For the start of the service.
    service: float = 0.0
    fine: Callable[[float], float] | None = None  # What starting at that time costs.
    barred: frozenset[int] = frozenset()  # The breaks that cannot be taken on the leg.


class Served(NamedTuple):
    arrival: float
    start: float
    unrested: float


class Way(NamedTuple):
    time: float
    unrested: float
    taken: int  # How many of the breaks.
    fines: float
    departure: float
    served: tuple[Served, ...]
    pauses: tuple[Pause, ...]

    def after(self, pause: Pause, unrested: float) -> "Way":
        taken, pauses = self.taken + (pause.index is not None), (*self.pauses, pause)
        return Way(pause.end, unrested, taken, self.fines, self.departure, self.served, pauses)


def first_start(windows: Iterable[Window], time: float) -> float:
    """Infinite where the last window has closed."""
    for opens, closes in windows:
        if time <= closes + TIME_TOLERANCE:
            return max(time, opens)
    return math.inf


class Driver:
    def __init__(self, breaks: Sequence[Break], rest: Rest | None) -> None:
        self.breaks, self.driven = breaks, rest.driven if rest else 0.0
        self.stint, self.rest = (rest.after, rest.duration) if rest else (math.inf, 0.0)
        self._minds_loads = any(pause.max_load for pause in breaks)

    def set_out(self, time: float, unrested: float, is_free: bool) -> list[Way]:
        """A driver who `is_free` until then may have had some breaks before."""
        ways, clock = [Way(time, unrested, 0, 0.0, time, (), ())], -math.inf
        for index, pause in enumerate(self.breaks):
            start = first_start(pause.windows, clock)
            if start == math.inf or not (is_free and pause.may_be_off_duty):
                break
            clock = start + pause.duration
            way = ways[-1].after(Pause(0, start, clock, index), unrested)
            ways.append(way._replace(time=max(time, clock), departure=max(time, clock)))
        return ways

    def follow(self, ways: list[Way], calls: Sequence[Call]) -> list[Way]:
        for leg, call in enumerate(calls):
            front: list[Way] = []
            for way in self._drive(ways, call, leg, is_last=leg == len(calls) - 1):
                if not any(self._beats(other, way) for other in front):
                    front = [other for other in front if not self._beats(way, other)] + [way]
            ways = front
        return ways

    def sign_off(self, way: Way, leg: int) -> Way | None:
        """With the remaining breaks after the route's end, if they may be."""
        clock = way.time
        for index, pause in enumerate(self.breaks[way.taken :], way.taken):
            start = first_start(pause.windows, clock)
            if start == math.inf or not pause.may_be_off_duty:
                return None
            clock = start + pause.duration
            way = way._replace(pauses=(*way.pauses, Pause(leg, start, clock, index)))
        return way

    def _drive(self, ways: list[Way], call: Call, leg: int, is_last: bool) -> Iterator[Way]:
        under_way = [(way, call.drive) for way in ways]
        for way, left in under_way:  # It grows with every pause.
            start = first_start(call.windows, way.time + left)
            if start == math.inf:
                continue
            reach = min(left, max(0.0, self.stint - way.unrested))
            arrives = left <= reach + TIME_TOLERANCE
            if way.taken < len(self.breaks) and way.taken not in call.barred:
                opens = first_start(self.breaks[way.taken].windows, way.time)
                # A break can wait if the call, and even a rest, are over before it may start.
                is_due = is_last or not arrives or start + call.service + self.rest > opens
                if is_due or self._minds_loads:
                    under_way += [(w, left - part) for w, part in self._break(way, reach, leg)]
            if arrives:
                yield from self._serve(way, left, call, leg)
            else:
                rest = Pause(leg, way.time + reach, way.time + reach + self.rest, None)
                under_way.append((way.after(rest, 0.0), left - reach))

    def _break(self, way: Way, reach: float, leg: int) -> Iterator[tuple[Way, float]]:
        """The ways to take the next break within `reach`, and how long each drives before it.

        On its own, a break is best taken at once. One that serves as a rest too is best put off.
        """
        pause = self.breaks[way.taken]
        windows = [window for window in pause.windows if way.time <= window[1] + TIME_TOLERANCE]
        for opens, _ in windows[:1]:
            start = max(way.time, opens)
            taken, part = Pause(leg, start, start + pause.duration, way.taken), start - way.time
            yield way.after(taken, way.unrested + min(reach, part)), min(reach, part)
        for opens, closes in windows if self.stint < math.inf else ():
            part = min(reach, max(0.0, closes - way.time))
            start = max(way.time + part, opens)
            end = max(start + pause.duration, way.time + part + self.rest)
            # The halt may begin before the break can.
            before = Pause(leg, end - self.rest, start, None)
            halted = way.after(before, 0.0) if before.start < start - TIME_TOLERANCE else way
            yield halted.after(Pause(leg, start, end, way.taken), 0.0), part

    def _serve(self, way: Way, left: float, call: Call, leg: int) -> Iterator[Way]:
        """A long wait is a rest. A short one may be worth lengthening into one."""
        arrival, unrested = way.time + left, way.unrested + left
        start = first_start(call.windows, arrival)
        if start == math.inf:
            return
        if self.stint < math.inf and start >= arrival + self.rest:
            unrested = 0.0
        end, breaks = start + call.service, self.breaks[way.taken :]
        if not breaks or end <= breaks[0].windows[-1][1] + TIME_TOLERANCE:
            fines = way.fines + call.fine(start) if call.fine else way.fines
            served = (*way.served, Served(arrival, start, unrested))
            yield Way(end, unrested, way.taken, fines, way.departure, served, way.pauses)
        if self.stint < math.inf and start > arrival and unrested:
            rested = way.after(Pause(leg, arrival, arrival + self.rest, None), 0.0)
            yield from self._serve(rested, 0.0, call, leg)

    def _beats(self, way: Way, other: Way) -> bool:
        caught_up = way.time + self.rest if way.unrested > other.unrested else way.time
        return caught_up <= other.time and way.taken >= other.taken and way.fines <= other.fines
