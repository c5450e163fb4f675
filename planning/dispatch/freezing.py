"""What of a day can still change, with each vehicle from where and when it is next free."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cache
from itertools import groupby
from typing import Any

from planning.carriers.scoping import current_carrier
from planning.fleet import days
from planning.fleet.workload import Shift, Workload
from planning.network.models import Location, Request, Vehicle
from planning.tables.dimensions import DIMENSIONS
from planning.tables.places import Places
from planning.tables.vehicles import VehicleRow

from . import hours
from .day import Day
from .engine.snapshot import Duty, Snapshot, Step
from .fleet import Unit
from .forecast import Expected, latest, outcomes
from .models import Call

# A stop that its vehicle sets out for within this time no longer moves.
TIME_TO_DECIDE = timedelta(minutes=2)
PROPOSAL_LIFETIME = timedelta(minutes=15)
# A stop that is due at once counts as begun at once, but a slip of the hand must be mendable.
TIME_TO_MEND = timedelta(minutes=5)


def for_replanning(day: Day) -> Snapshot:
    return Freezing(day).snapshot(day.waiting, day.fingerprint, tuple(day.settled()))


class Freezing:
    """`by_hand` tells idle vehicles apart, and lets a route with a night ahead give up work."""

    def __init__(
        self,
        day: Day,
        by_hand: bool = False,
        taking_out: Collection[str] = (),
        undoing: datetime | None = None,
    ) -> None:
        """`undoing` is when the amendment was made that is being undone."""
        self._day, self._now, self._by_hand, self._taking_out = day, day.now, by_hand, taking_out
        self._undoes_at_once = bool(undoing and day.now < undoing + TIME_TO_MEND)
        self._row_of = cache(Vehicle.to_row)

    def snapshot(
        self,
        waiting: Iterable[Request] = (),
        fingerprint: str = "",
        settled: tuple[tuple[datetime, bool], ...] = (),
    ) -> Snapshot:
        requests = {request.reference: request for request in waiting}
        vehicles, by_hand, staying, expires_at = {}, set(), [], self._now + PROPOSAL_LIFETIME
        shifts: list[tuple[Shift, Duty]] = []
        idle: dict[Shift, list[int]] = defaultdict(list)
        for unit in self._day.units:
            fixed = self.fixed(unit)
            movable = [stop for stop in unit.to_do if stop not in fixed]
            staying += fixed
            for call in (stop.call for stop in movable):
                requests[call.request.reference] = call.request
                vehicles[call.request.reference] = unit.name
                by_hand |= {call.request.reference} if call.is_by_hand else set()
            expires_at = min(expires_at, self.sets_out(unit) or expires_at)
            duty = self._duty(unit, fixed, movable)
            if shift := self._rest_of_shift(unit, fixed, duty):
                if duty == Duty() and not self._by_hand:
                    idle[replace(shift, numbers=())].append(unit.tour.number)
                else:
                    shifts.append((shift, duty))
        groups = (replace(shift, numbers=tuple(numbers)) for shift, numbers in idle.items())
        workload = self._workload(requests.values(), [*(shift for shift, _ in shifts), *groups])
        duties = [duty for _, duty in shifts] + [Duty()] * (len(workload.shifts) - len(shifts))
        aboard = {reference for duty in duties for reference in duty.aboard}
        riding = {requests[r].same_vehicle.casefold(): vehicles[r] for r in sorted(aboard)}
        riding.pop("", None)
        return Snapshot(
            now=self._now,
            fingerprint=fingerprint,
            expires_at=expires_at,
            currency=current_carrier().currency,
            terms=self._day.terms,
            workload=replace(workload, riding=workload.riding | riding),
            duties=tuple(duties),
            vehicles=vehicles,
            not_for_sale=frozenset(name for name, r in requests.items() if r.owner_name),
            record=(*settled, *outcomes(staying)),
            by_hand=frozenset(by_hand),
            move_cost=Decimal(self._day.board.move_cost),
        )

    def fixed(self, unit: Unit) -> list[Expected]:
        """What is begun. A vehicle that has broken down also keeps the loads that are aboard.

        A route stays as it is until its last night, and on the way with a load that is timed.
        """
        to_do, is_taken_out = unit.to_do, self._is_taken_out(unit)
        arrived = [stop for stop in to_do if stop.call.arrived_at]
        if unit.tour.is_broken or (unit.has_night_ahead and (is_taken_out or self._by_hand)):
            to_load = {s.call.request_id for s in to_do if s.call.is_pickup and s not in arrived}
            return [stop for stop in to_do if stop.call.request_id not in to_load]
        if unit.has_night_ahead:
            return to_do
        if is_taken_out:
            return arrived
        begun = arrived or [stop for stop in to_do[:1] if self._has_set_out(stop)]
        hurried = _ends_of_timed_rides(to_do, begun)
        while hurried and len(begun) < max(hurried):  # On the way, it may load another such.
            begun = to_do[: max(hurried)]
            hurried = _ends_of_timed_rides(to_do, begun)
        return begun

    def sets_out(self, unit: Unit) -> datetime | None:
        """When the clock alone will fix a stop that can still move."""
        is_held_up = unit.tour.is_broken or self._is_taken_out(unit) or self.fixed(unit)
        return unit.to_do[0].leaves if unit.to_do and not is_held_up else None

    def _has_set_out(self, stop: Expected) -> bool:
        is_fresh = self._now < stop.call.created_at + TIME_TO_MEND
        if is_fresh and self._by_hand and (stop.call.is_by_hand or self._undoes_at_once):
            return False
        return stop.leaves <= self._now + TIME_TO_DECIDE

    def _is_taken_out(self, unit: Unit) -> bool:
        return unit.is_taken_out(self._now) or unit.name in self._taking_out

    def _duty(self, unit: Unit, fixed: list[Expected], movable: list[Expected]) -> Duty:
        steps = (Step(*stop.step, stop.start) for stop in movable)
        duty = Duty(steps=tuple(steps), is_taken_out=self._is_taken_out(unit))
        has_worked = any(s.call.arrived_at for s in unit.stops) or (
            unit.has_worked and not duty.is_taken_out
        )
        is_away = has_worked and unit.place_at(self._now) != unit.tour.vehicle.end
        if not (fixed or is_away or duty.aboard):
            return duty
        unrested = sum((call.unrested for call in _behind(unit, fixed)[-1:]), timedelta(0))
        return replace(duty, is_out=True, unrested=unrested, is_mid_visit=_is_mid_visit(fixed))

    def _rest_of_shift(self, unit: Unit, fixed: list[Expected], duty: Duty) -> Shift | None:
        tour, shift, behind = unit.tour, unit.shift, _behind(unit, fixed)
        place = fixed[-1].call.place if fixed else unit.place_at(self._now)
        free_from, free_until = self._day.free_time(unit)
        start = latest(self._now, tour.free_at, free_from, *(stop.departure for stop in fixed))
        if shift and not duty.is_out:
            start = max(start, shift.start)
        end = min(filter(None, (shift.end if shift else start, free_until)), default=None)
        is_over = end and end <= start and not (duty.aboard or (self._by_hand and duty.steps))
        if tour.is_broken or unit.has_night_ahead or is_over:
            return None
        row = replace(_after(self._row_of(tour.vehicle), behind), start=place.code)
        if row.fixed_cost and (duty.is_out or behind):
            row = replace(row, fixed_cost=0 * row.fixed_cost)  # It is paid already.
        worked = hours.worked_until(unit, behind, start, duty.is_out)
        return Shift(row, (tour.number,), start, end and max(start, end), worked=worked)

    def _workload(self, requests: Collection[Request], shifts: list[Shift]) -> Workload:
        places: set[Location | None] = {p for r in requests for p in (r.origin, r.destination)}
        for unit in self._day.units:
            places |= {unit.tour.place, unit.tour.vehicle.start, unit.tour.vehicle.end}
            places |= {stop.call.place for stop in unit.to_do}
        known = Places(place.to_row() for place in places if place)
        return days.workload_of((request.to_row() for request in requests), shifts, known)


def _ends_of_timed_rides(to_do: list[Expected], begun: list[Expected]) -> list[int]:
    """After how many stops each load is unloaded that is aboard, and may be so only for a time."""
    timed = [(at, s.call) for at, s in enumerate(to_do, 1) if s.call.request.max_minutes_aboard]
    to_load = {call.request_id for at, call in timed if call.is_pickup and at > len(begun)}
    return [at for at, call in timed if call.request_id not in to_load]


def _is_mid_visit(fixed: list[Expected]) -> bool:
    calls = (stop.call for stop in fixed[-1:])
    return any(getattr(call.request, f"{call.action}_minutes") is None for call in calls)


def _behind(unit: Unit, fixed: list[Expected]) -> list[Call]:
    return [stop.call for stop in unit.stops if stop.call.completed_at or stop in fixed]


def _after(vehicle: VehicleRow, calls: list[Call]) -> VehicleRow:
    """With what those stops have left of its limits, its room and its break."""
    undelivered = [call.request for call in calls if call.has_failed and not call.is_pickup]
    used: dict[str, Any] = {
        "max_driving_minutes": sum(round(call.driving.total_seconds() / 60) for call in calls),
        "max_km": Decimal(f"{sum(call.km for call in calls):.2f}"),
        "max_stops": len(list(groupby(call.place for call in calls))),
        **{d.capacity: sum(getattr(r, d.load) or 0 for r in undelivered) for d in DIMENSIONS},
    }
    limits = {name: limit for name in used if (limit := getattr(vehicle, name)) is not None}
    vehicle = replace(
        vehicle, **{name: max(limit * 0, limit - used[name]) for name, limit in limits.items()}
    )
    return replace(vehicle, break_minutes=None) if any(c.has_break for c in calls) else vehicle
