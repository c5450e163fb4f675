"""The running day at one moment: for the board to show, and frozen for a replanning."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from typing import Any

import msgspec
from django.db.models import F

from planning.carriers.scoping import current_carrier
from planning.network.models import Record, Request, Status
from planning.network.records import places_of
from planning.routes import days
from planning.routes.models import Booking
from planning.routes.workload import Shift, Workload
from planning.solvers.routing.plan import Action
from planning.tables.dimensions import DIMENSIONS
from planning.tables.requests import RIDING_RULES
from planning.tables.vehicles import VehicleRow

from . import hours
from .engine.snapshot import Duty, Snapshot, Step
from .fleet import Unit, units
from .forecast import Expected
from .models import Board, Call, Order

# A stop that its vehicle sets out for within this time no longer moves.
TIME_TO_DECIDE = timedelta(minutes=2)
PROPOSAL_LIFETIME = timedelta(minutes=15)
MAX_WAITING = 1000
LATER_COLUMNS = (
    *("loading_metres", "capacity_ldm", "un_number", "goods_class", *RIDING_RULES),
    *("driving_rules", "home_at_night", "hourly_speeds", "profile"),
)


class Day:
    def __init__(self, board: Board, now: datetime) -> None:
        self.board, self.now, self.terms = board, now, board.terms()
        self.units = units(now)
        self.date = now.astimezone(current_carrier().zone).date()
        urgent_first = F("due").asc(nulls_last=True), "reference"
        self.waiting = list(days.open_requests(self.date).order_by(*urgent_first)[:MAX_WAITING])

    @cached_property
    def fingerprint(self) -> str:
        """Changes with anything that a plan rests on, except the passing of time."""
        tours = [
            (
                unit.name,
                unit.tour.is_broken,
                unit.tour._state.adding or unit.tour.free_at,
                _planned_on(unit.tour.vehicle),
                self._taken.get((unit.tour.vehicle_id, unit.tour.number)),
                [
                    (c.pk, c.drive, c.service, c.arrived_at, c.completed_at, _planned_on(c.place))
                    for c in (stop.call for stop in unit.stops)
                ],
            )
            for unit in self.units
        ]
        waiting = [
            (_planned_on(r), _planned_on(r.origin), _planned_on(r.destination))
            for r in self.waiting
        ]
        return hashlib.sha256(msgspec.json.encode([self.terms, tours, waiting])).hexdigest()

    @cached_property
    def punctuality(self) -> float | None:
        """Over the moving window, as things stand."""
        reach = timedelta(hours=self.terms.window_hours)
        outcomes = [*self._settled(), *_outcomes(self.ahead)]
        counted = [is_punctual for at, is_punctual in outcomes if abs(at - self.now) <= reach]
        return sum(counted) / len(counted) if counted else None

    @property
    def ahead(self) -> list[Expected]:
        """Without the stops of vehicles that have broken down, whose times nobody knows."""
        return [stop for unit in self.units if not unit.tour.is_broken for stop in unit.to_do]

    @property
    def broken(self) -> list[Unit]:
        return [unit for unit in self.units if unit.tour.is_broken]

    @property
    def at_work(self) -> list[Unit]:
        """Those with a stop to go, or still on their way home."""
        sound = (unit for unit in self.units if not unit.tour.is_broken)
        return [unit for unit in sound if unit.to_do or (unit.back_at or self.now) > self.now]

    def snapshot(self) -> Snapshot:
        requests = {request.reference: request for request in self.waiting}
        vehicles, staying, expires_at = {}, [], self.now + PROPOSAL_LIFETIME
        shifts: list[tuple[Shift, Duty]] = []
        idle: dict[Shift, list[int]] = defaultdict(list)
        for unit in self.units:
            fixed = self._fixed(unit)
            movable = [stop for stop in unit.to_do if stop not in fixed]
            staying += fixed
            for stop in movable:
                requests[stop.call.request.reference] = stop.call.request
                vehicles[stop.call.request.reference] = unit.name
            if movable and not fixed and not unit.tour.is_broken:
                expires_at = min(expires_at, movable[0].leaves)
            steps = (
                Step(s.call.request.reference, Action(s.call.action), s.start) for s in movable
            )
            duty = Duty(bool(fixed) or self._is_out(unit), tuple(steps))
            if duty.is_out or duty.aboard:
                last = _behind(unit, fixed)[-1:]
                unrested = sum((call.unrested for call in last), timedelta(0))
                duty = replace(
                    duty, is_out=True, unrested=unrested, is_mid_visit=_is_mid_visit(fixed)
                )
            if shift := self._rest_of_shift(unit, fixed, duty):
                if duty == Duty():
                    idle[replace(shift, numbers=())].append(unit.tour.number)
                else:
                    shifts.append((shift, duty))
        groups = (replace(shift, numbers=tuple(numbers)) for shift, numbers in idle.items())
        workload = _workload(list(requests.values()), [*(shift for shift, _ in shifts), *groups])
        duties = [duty for _, duty in shifts] + [Duty()] * (len(workload.shifts) - len(shifts))
        aboard = {reference for duty in duties for reference in duty.aboard}
        riding = {requests[r].same_vehicle.casefold(): vehicles[r] for r in sorted(aboard)}
        riding.pop("", None)
        return Snapshot(
            now=self.now,
            fingerprint=self.fingerprint,
            expires_at=expires_at,
            currency=current_carrier().currency,
            terms=self.terms,
            workload=replace(workload, riding=workload.riding | riding),
            duties=tuple(duties),
            vehicles=vehicles,
            not_for_sale=frozenset(name for name, r in requests.items() if r.owner_name),
            record=(*self._settled(), *_outcomes(staying)),
        )

    def _fixed(self, unit: Unit) -> list[Expected]:
        """What is begun. A vehicle that has broken down also keeps the loads that are aboard.

        A route stays as it is until its last night, and on the way with a load that is timed.
        """
        to_do = unit.to_do
        arrived = [stop for stop in to_do if stop.call.arrived_at]
        if unit.tour.is_broken:
            to_load = {s.call.request_id for s in to_do if s.call.is_pickup and s not in arrived}
            return [stop for stop in to_do if stop.call.request_id not in to_load]
        if unit.has_night_ahead:
            return to_do
        begun = arrived or [stop for stop in to_do[:1] if stop.leaves <= self.now + TIME_TO_DECIDE]
        hurried = _ends_of_timed_rides(to_do, begun)
        while hurried and len(begun) < max(hurried):  # On the way, it may load another such.
            begun = to_do[: max(hurried)]
            hurried = _ends_of_timed_rides(to_do, begun)
        return begun

    def _is_out(self, unit: Unit) -> bool:
        return unit.has_worked and unit.place_at(self.now) != unit.tour.vehicle.end

    def _rest_of_shift(self, unit: Unit, fixed: list[Expected], duty: Duty) -> Shift | None:
        tour, shift = unit.tour, unit.shift
        place = fixed[-1].call.place if fixed else unit.place_at(self.now)
        start = max([self.now, tour.free_at, *(stop.departure for stop in fixed)])
        if shift and not duty.is_out:
            start = max(start, shift.start)
        limits = shift.end if shift else start, self._taken.get((tour.vehicle_id, tour.number))
        end = min(filter(None, limits), default=None)
        if tour.is_broken or unit.has_night_ahead or (end and end <= start and not duty.aboard):
            return None
        row = replace(_after(tour.vehicle.to_row(), _behind(unit, fixed)), start=place.code)
        if row.fixed_cost and (duty.is_out or unit.has_worked):
            row = replace(row, fixed_cost=0 * row.fixed_cost)  # It is paid already.
        worked = hours.worked_until(unit, _behind(unit, fixed), start, duty.is_out)
        return Shift(row, (tour.number,), start, end and max(start, end), worked=worked)

    @cached_property
    def _taken(self) -> dict[tuple[object, int], datetime]:
        """From when a vehicle is promised elsewhere, such as to tomorrow's plan or a round."""
        own = [unit.tour.pk for unit in self.units]
        others = Booking.objects.filter(end__gt=self.now).exclude(commitment__in=own)
        return {(b.vehicle_id, b.number): b.start for b in others.order_by("-start")}

    def _settled(self) -> Iterator[tuple[datetime, bool]]:
        since = self.now - timedelta(hours=self.terms.window_hours)
        delivered = Request.objects.filter(delivered_at__gte=since).exclude(due=None)
        for at, due in delivered.values_list("delivered_at", "due"):
            if at and due:
                yield at, at <= due
        given = Order.objects.filter(
            created_at__gte=since,
            is_cancelled=False,
            request__status=Status.SUBCONTRACTED,
            request__commitment=self.board.pk,
        )
        for ordered in given.exclude(request__due=None).values_list("created_at", flat=True):
            yield ordered, True


def _planned_on(record: Record) -> dict[str, object]:
    """All that wait here are meant for vehicles, so `planner` changes no plan.

    Columns that a stored proposal may not know count only where they are filled in.
    """
    row = record.to_row()
    values = {name: getattr(row, name) for name in record.table.planned_on if name != "planner"}
    return {name: value for name, value in values.items() if value or name not in LATER_COLUMNS}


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


def _outcomes(stops: list[Expected]) -> list[tuple[datetime, bool]]:
    judged = (stop for stop in stops if not stop.call.is_pickup and stop.call.closes_at)
    return [(stop.start, not stop.lateness) for stop in judged]


def _workload(requests: list[Request], shifts: list[Shift]) -> Workload:
    return days.workload_of((request.to_row() for request in requests), shifts, places_of())
