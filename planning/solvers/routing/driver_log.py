"""A driver who works for as long as the rules allow, and halts for no longer than they demand.

What a halt counts as follows from its length alone, so a wait serves as any rest that fits into it.
"""

import math
from collections.abc import Sequence

from .problem import TIME_TOLERANCE, VehicleType, Window
from .problem.basics import MOMENT
from .timed import OffDuty, Pause
from .ways import first_start


class DriverLog:
    """A break is put off for as long as it can be, unless the driver `is_eager`."""

    def __init__(self, vehicle: VehicleType, time: float, is_eager: bool) -> None:
        self._vehicle, self._is_eager, duty = vehicle, is_eager, vehicle.duty
        self.time, self.departure = time, time if vehicle.is_out else math.inf
        self.leg, self.further_days, self.is_lawful = 0, 0, True
        self.driving = self.unpaid = self.halted = 0.0
        self.unrested = vehicle.rest.driven if vehicle.rest else 0.0
        self.pauses: list[Pause] = []
        self._idle_since = duty.idle_since if duty else time
        self._day_began: float = duty.day_began if duty else time
        self._week_began: float = duty.week_began if duty else time
        self._today = duty.driven_today if duty else 0.0
        self._week, self._this_week, self._last_week = 0, 0.0, 0.0
        self._breaks, self._free_from = 0, time if vehicle.is_out else -math.inf

    def drive(self, duration: float) -> None:
        """`duration` is what the leg takes at full speed."""
        while duration > TIME_TOLERANCE:
            while self._halts(MOMENT, is_driving=True):
                pass
            self._resume()
            share, holds_until = self._speed()
            part = min(duration / share, min(holds_until, self._next_halt()) - self.time)
            duration -= part * share
            self.driving += part
            self.unrested += part
            self._today += part
            self._this_week += part
            self._work(part)

    def serve(self, openings: Sequence[Window], not_before: float, duration: float) -> float:
        """Return when the service starts."""
        self.time = first_start(openings, max(self.time, not_before))
        while self._halts(duration, is_driving=False):
            self.time = first_start(openings, self.time)
        self._resume()
        start, duty = self.time, self._vehicle.duty
        if duty and duration > duty.day_length:
            self.is_lawful = False
        self._work(duration)
        return start

    def _work(self, duration: float) -> None:
        self.time = self._idle_since = self._free_from = self.time + duration

    def _halts(self, duration: float, is_driving: bool) -> bool:
        """Move the clock past whatever rules out that work now. Return whether anything did."""
        until = self._rest_until(duration, is_driving)
        if until <= self.time:
            until = self._break_until(duration)
        if until <= self.time:
            return False
        self.time = until
        return True

    def _rest_until(self, duration: float, is_driving: bool) -> float:
        """A rest that the halt makes up already ends in the past."""
        duty, rest = self._vehicle.duty, self._vehicle.rest
        until, done = self.time, self.time + duration - TIME_TOLERANCE
        begins, ends = self._next_night()
        if done > begins:
            until = ends
        if is_driving and rest and self.unrested + MOMENT > rest.after:
            until = max(until, self._idle_since + rest.duration)
        if not duty:
            return until
        if done > self._week_began + duty.week_length:
            until = max(until, self._idle_since + duty.weekly_rest)
        is_tired = is_driving and self._today + MOMENT > duty.daily_driving
        if is_tired or done > self._day_began + duty.day_length:
            until = max(until, self._idle_since + duty.daily_rest)
        allowed, week_ends = self._week_left()
        return max(until, week_ends) if is_driving and allowed < MOMENT else until

    def _break_until(self, duration: float) -> float:
        for pause in self._vehicle.breaks[self._breaks :]:
            [(opens, closes)] = pause.windows
            start = max(opens, self._free_from)
            end = start + pause.duration
            is_due = self.time + duration - TIME_TOLERANCE > closes
            if not (end <= self.time or is_due or (self._is_eager and self.time >= opens)):
                break
            self.is_lawful &= start <= closes + TIME_TOLERANCE
            self.pauses.append(Pause(self.leg, start, end, self._breaks))
            self._breaks, self._free_from = self._breaks + 1, end
            if end > self.time:
                return end
        return self.time

    def _resume(self) -> None:
        """Count the halt that ends now as whatever rests it makes up."""
        duty, rest, now = self._vehicle.duty, self._vehicle.rest, self.time
        since = max(self._idle_since, self.departure)
        is_night = any(since < ends <= now for _, ends in self._vehicle.nights)
        off_duty = OffDuty.NIGHT if is_night else None
        if duty and now >= self._idle_since + duty.daily_rest:
            off_duty, self._day_began, self._today = OffDuty.DAILY_REST, now, 0.0
            if now >= self._idle_since + duty.weekly_rest:
                off_duty, self._week_began = OffDuty.WEEKLY_REST, now
        is_rest = rest is not None and now >= self._idle_since + rest.duration
        if since < now:
            self.halted += now - since
            if off_duty:
                self.unpaid += now - since
                self.further_days += 1
                self.pauses.append(Pause(self.leg, since, now, None, off_duty, self.driving))
            elif rest and is_rest and self.unrested:
                self.pauses.append(Pause(self.leg, since, min(now, since + rest.duration), None))
        if is_rest:
            self.unrested = 0.0
        self.departure = min(self.departure, now)

    def _next_halt(self) -> float:
        """When some rule next has a say, for a driver who sets out now."""
        vehicle, now = self._vehicle, self.time
        times = [self._next_night()[0]]
        times += [pause.windows[0][1] for pause in vehicle.breaks[self._breaks :][:1]]
        if vehicle.rest:
            times.append(now + (vehicle.rest.after - self.unrested))
        if duty := vehicle.duty:
            allowed, week_ends = self._week_left()
            times += [now + (duty.daily_driving - self._today), now + allowed, week_ends]
            times += [self._day_began + duty.day_length, self._week_began + duty.week_length]
        return min(times)

    def _next_night(self) -> Window:
        return next((n for n in self._vehicle.nights if self.time < n[1]), (math.inf, math.inf))

    def _week_left(self) -> tuple[float, float]:
        """The driving that the calendar week still allows, and its end."""
        weeks = self._vehicle.duty.weeks if self._vehicle.duty else ()
        for ends, driving, with_last_week in weeks[self._week :]:
            if self.time < ends:
                return min(driving, with_last_week - self._last_week) - self._this_week, ends
            self._week, self._last_week, self._this_week = self._week + 1, self._this_week, 0.0
        return math.inf, math.inf

    def _speed(self) -> tuple[float, float]:
        """As a share of the full speed, and until when it holds."""
        for begins, ends, share in self._vehicle.slowdowns:
            if self.time < ends:
                return (1.0, begins) if self.time < begins else (share, ends)
        return 1.0, math.inf
