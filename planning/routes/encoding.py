"""A workload as the search sees it: places by index, seconds from an origin, loads as integers."""

import math
from collections import Counter
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planning.fleet.tariffs import Quote, best_quote
from planning.fleet.workload import Shift, Workload, codes_used
from planning.maps.sizes import CAR, Size
from planning.solvers.routing.checker import BrokenPlan, TimedRoute, check_route
from planning.solvers.routing.problem import Problem, Request, Stop, Travel, VehicleType
from planning.tables.dimensions import DIMENSIONS, Dimension
from planning.tables.hours import closed_between
from planning.tables.places import Places
from planning.tables.requests import RequestRow
from planning.tables.skills import Spellings, lacking
from planning.tables.vehicles import cost_per_km

from .road_choice import is_dangerous, size_of
from .shift_times import with_times

Gap = tuple[float, float]  # Its two ends are open for business.
LOAD_SCALE = 1000  # The tables keep three decimals.
PIN = "|"  # A pin is a skill of one vehicle alone. No skill of a carrier's can hold this sign.
HORIZON = timedelta(days=8).total_seconds()  # How long a stop may wait for an opening.


def merged(gaps: Iterable[Gap]) -> tuple[Gap, ...]:
    result: list[Gap] = []
    for closes, opens in sorted(gaps):
        if result and closes < result[-1][1]:
            result[-1] = result[-1][0], max(result[-1][1], opens)
        else:
            result.append((closes, opens))
    return tuple(result)


def with_gaps(stop: Stop, gaps: Iterable[Gap], last_useful: float) -> Stop:
    """Gaps at the ends only narrow the window, and the search is quickest with a single one."""
    inner, earliest, latest = list(merged(gaps)), stop.earliest, stop.latest
    if inner and inner[0][0] < max(0.0, earliest) and inner[0][1] <= min(latest, last_useful):
        earliest = inner.pop(0)[1]
    if inner and inner[-1][1] > last_useful and inner[-1][0] >= earliest:
        latest = min(latest, inner.pop()[0])
    return replace(stop, earliest=earliest, latest=latest, closed=tuple(inner))


class Profile(NamedTuple):
    """What decides a vehicle's distances and times."""

    name: str  # Among the carrier's own distances.
    size: Size


class Model:
    """Orders and vehicle types are numbered like the workload's orders and shifts.

    A place's handling time is a setup, which the search charges once for stops that follow each
    other at one place. Those stops get a twin of the place, so that neither a vehicle's start nor a
    stop with a time of its own can spare them it.
    """

    has_hard_deadlines = True

    def __init__(self, workload: Workload, mid_visit: Collection[int] = ()) -> None:
        """The shifts `mid_visit` start where they have spent the handling time already."""
        self.workload = workload
        self.places = Places(workload.locations)
        self.codes = codes_used(workload.shifts, workload.requests)
        self._index = {code: index for index, code in enumerate(self.codes)}
        epoch = datetime.fromtimestamp(0, UTC)
        self.origin = min((shift.start for shift in workload.shifts), default=epoch)
        self._pins = set(map(workload.pin_of, workload.requests))
        self._last_end = max((self.seconds(shift.end) for shift in workload.shifts), default=0.0)
        self._spellings, self._dimensions = Spellings(), _dimensions_used(workload)
        self._twins: dict[str, int] = {}
        self._horizon = 2 * HORIZON if any(shift.days for shift in workload.shifts) else HORIZON
        self._add_twins([workload.shifts[at].vehicle.start for at in mid_visit])
        self._dangerous = list(filter(is_dangerous, workload.requests))
        self._own_profiles = list(map(self._profile_of, workload.shifts))
        usual = Profile("", min((own.size for own in self._own_profiles), default=CAR))
        self._profiles = [usual, *sorted(set(self._own_profiles) - {usual})]
        travel, *other_travel = map(self._travel, self._profiles)
        quotes = ((row, self._quote(row, travel)) for row in workload.requests)
        self.quotes = {row.reference: quote for row, quote in quotes if quote}
        self.problem = Problem(
            travel,
            tuple(map(self._request, workload.requests)),
            tuple(self._vehicle_type(at, at in mid_visit) for at in range(len(workload.shifts))),
            tuple(other_travel),
        )

    def instant(self, seconds: float) -> datetime:
        return self.origin + timedelta(seconds=round(seconds))

    def seconds(self, instant: datetime | None, default: float = math.inf) -> float:
        return (instant - self.origin).total_seconds() if instant else default

    def as_driven(self, timed: TimedRoute) -> TimedRoute:
        """The search keeps a vehicle that might get dangerous goods to their roads throughout."""
        route, rows = timed.route, self.workload.requests
        if not self._own_profiles[route.vehicle_type].size.is_dangerous:
            return timed
        if any(is_dangerous(rows[at]) for at in route.requests):
            return timed
        with suppress(BrokenPlan):
            return check_route(self._without_danger, route)
        return timed

    @cached_property
    def _without_danger(self) -> Problem:
        roads_for, problem = self.workload.travel.roads_for, self.problem
        own = [
            p._replace(size=roads_for(p.size._replace(is_dangerous=False))) for p in self._profiles
        ]
        travel, *other_travel = map(self._travel, own)
        return replace(problem, travel=travel, other_travel=tuple(other_travel))

    def _profile_of(self, shift: Shift) -> Profile:
        vehicle, travel = shift.vehicle, self.workload.travel
        name, names = vehicle.profile.casefold(), {"", vehicle.name, *shift.names}
        loads = (
            row
            for row in self._dangerous
            if self.workload.pin_of(row) in names and not lacking(row.skills, vehicle.skills)
        )
        return Profile(
            name * (name in travel.profile_legs), travel.roads_for(size_of(vehicle, loads))
        )

    def _add_twins(self, begun: list[str]) -> None:
        """A place with a single stop needs none, and the search is quicker with no setups."""
        rows, shifts = self.workload.requests, self.workload.shifts
        stops = [(r.origin, r.pickup_minutes) for r in rows]
        stops += [(r.destination, r.delivery_minutes) for r in rows]
        handled = Counter([*begun, *(code for code, minutes in stops if minutes is None)])
        plain = {code for code, minutes in stops if minutes is not None}
        plain |= {shift.vehicle.start for shift in shifts}
        for code, count in handled.items():
            if count > 1 and self.places[code].handling_minutes:
                self._twins[code] = len(self.codes) if code in plain else self._index[code]
                self.codes += [code] * (code in plain)

    def _travel(self, profile: Profile) -> Travel:
        travel = self.workload.travel.between([self.places[code] for code in self._index], *profile)
        if len(self.codes) == len(self._index):
            return travel
        order = [self._index[code] for code in self.codes]
        pairs = np.ix_(order, order)
        return Travel(travel.distance[pairs], travel.duration[pairs])

    def _quote(self, row: RequestRow, travel: Travel) -> Quote | None:
        if self.workload.pin_of(row) or row.same_vehicle:
            return None
        km = float(travel.distance[self._index[row.origin], self._index[row.destination]])
        is_ours = row.reference not in self.workload.of_partners
        return best_quote(row, km, self.workload.subcontractors if is_ours else ())

    def _request(self, row: RequestRow) -> Request:
        pickup = self._stop(row.origin, row.ready, row.pickup_until, row.pickup_minutes)
        delivery = self._stop(row.destination, row.deliver_from, row.due, row.delivery_minutes)
        pin, quote = self.workload.pin_of(row), self.quotes.get(row.reference)
        return Request(
            self._within_hours(pickup, row.pickup_windows),
            self._within_hours(delivery, row.delivery_windows),
            load=tuple(_scaled(getattr(row, d.load)) or 0 for d in self._dimensions),
            skills=frozenset([*self._spellings.of(row.skills), *([PIN + pin] if pin else [])]),
            subcontract_price=float(quote.price) if quote else None,
            priority=row.priority or 0,
            is_promised=bool(pin) or row.reference in self.workload.promised,
            max_aboard=60 * _limit(row.max_minutes_aboard),
            goods=self._classes(row.goods_class),
            avoids=self._classes(row.not_with),
            party=row.same_vehicle.casefold(),
        )

    def _classes(self, words: Iterable[str]) -> frozenset[str]:
        """A class that went unrecognised would put goods together with no word of warning."""
        return frozenset(self._spellings.of(word.strip(" .!") for word in words))

    def _stop(
        self, code: str, opens: datetime | None, closes: datetime | None, minutes: Decimal | None
    ) -> Stop:
        latest = self.seconds(closes)
        earliest = self.seconds(opens, default=min(0.0, latest))
        seconds = round(
            60 * ((self.places[code].handling_minutes or 0) if minutes is None else minutes)
        )
        if minutes is None and code in self._twins:
            return Stop(self._twins[code], earliest, latest, setup=seconds, site=self._index[code])
        return Stop(self._index[code], earliest, latest, seconds)

    def _within_hours(self, stop: Stop, windows: str) -> Stop:
        place = self.places[self.codes[stop.place]]
        if not windows and not place.opening_hours:
            return stop
        first = max(0.0, stop.earliest)
        last = first + self._horizon
        if self.has_hard_deadlines:
            last = max(first, min(last, stop.latest, self._last_end))
        gaps = [
            (self.seconds(closes), self.seconds(opens))
            for hours in filter(None, (windows, place.opening_hours))
            for closes, opens in closed_between(
                hours, self.instant(first), self.instant(last), place.zone
            )
        ]
        if not self.has_hard_deadlines:
            return replace(stop, closed=merged(gaps))
        return with_gaps(replace(stop, latest=min(stop.latest, first + self._horizon)), gaps, last)

    def _vehicle_type(self, at: int, is_mid_visit: bool) -> VehicleType:
        row = (shift := self.workload.shifts[at]).vehicle
        names = {row.name, *(shift.names if len(shift.numbers) == 1 else ())}
        vehicle = VehicleType(
            count=len(shift.numbers),
            start=self._twins[row.start]
            if is_mid_visit and row.start in self._twins
            else self._index[row.start],
            end=self._index[row.end] if row.end else None,
            available_from=self.seconds(shift.start),
            available_until=self.seconds(shift.end),
            capacity=tuple(_scaled(getattr(row, d.capacity)) for d in self._dimensions),
            skills=frozenset(
                [*self._spellings.of(row.skills), *(PIN + name for name in self._pins & names)]
            ),
            fixed_cost=float(row.fixed_cost or 0),
            cost_per_distance=cost_per_km(row),
            cost_per_time=float(row.cost_per_hour or 0) / 3600,
            max_driving=_limit(row.max_driving_minutes) * 60,
            max_distance=_limit(row.max_km),
            max_visits=row.max_stops,
            speed_factor=float(row.speed_factor or 1),
            profile=self._profiles.index(self._own_profiles[at]),
        )
        return with_times(vehicle, shift, self.places[row.start].zone, self.seconds)


def _dimensions_used(workload: Workload) -> tuple[Dimension, ...]:
    """Each costs the search time, and most days have no loading metres."""
    has_metres = any(row.loading_metres for row in workload.requests)
    return DIMENSIONS if has_metres else DIMENSIONS[:-1]


def _limit(most: Decimal | int | None) -> float:
    return math.inf if most is None else float(most)


def _scaled(amount: Decimal | None) -> int | None:
    return None if amount is None else int(amount * LOAD_SCALE)
