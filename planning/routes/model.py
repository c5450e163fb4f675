"""A workload as the search sees it: places by index, seconds from an origin, loads as integers."""

import math
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from planning.solvers.routing.problem import Problem, Request, Stop, VehicleType
from planning.tables.places import Places
from planning.tables.requests import RequestRow

from .workload import Shift, Workload, codes_used

LOAD_SCALE = 1000  # The tables keep three decimals.


class Dimension(NamedTuple):
    load: str
    capacity: str
    unit: str


DIMENSIONS = (
    Dimension("weight_kg", "capacity_kg", "kg"),
    Dimension("volume_m3", "capacity_m3", "m³"),
    Dimension("pallets", "capacity_pallets", "pallets"),
)


class Model:
    """Requests and vehicle types have the order of the workload's requests and shifts."""

    def __init__(self, workload: Workload) -> None:
        self.workload = workload
        self.places = Places(workload.locations)
        self.codes = codes_used(workload.shifts, workload.requests)
        self._index = {code: index for index, code in enumerate(self.codes)}
        epoch = datetime.fromtimestamp(0, UTC)
        self.origin = min((shift.start for shift in workload.shifts), default=epoch)
        self.problem = Problem(
            workload.travel.between([self.places[code] for code in self.codes]),
            tuple(map(self._request, workload.requests)),
            tuple(map(self._vehicle_type, workload.shifts)),
        )

    def instant(self, seconds: float) -> datetime:
        return self.origin + timedelta(seconds=round(seconds))

    def seconds(self, instant: datetime | None, default: float = math.inf) -> float:
        return (instant - self.origin).total_seconds() if instant else default

    def _request(self, row: RequestRow) -> Request:
        return Request(
            self._stop(row.origin, row.ready, row.pickup_until, row.pickup_minutes),
            self._stop(row.destination, row.deliver_from, row.due, row.delivery_minutes),
            load=tuple(_scaled(getattr(row, d.load)) or 0 for d in DIMENSIONS),
            skills=frozenset(row.skills),
            subcontract_price=None
            if row.subcontract_price is None
            else float(row.subcontract_price),
        )

    def _stop(
        self, code: str, opens: datetime | None, closes: datetime | None, minutes: Decimal | None
    ) -> Stop:
        if minutes is None:
            minutes = self.places[code].handling_minutes or Decimal(0)
        latest = self.seconds(closes)
        earliest = self.seconds(opens, default=min(0.0, latest))
        return Stop(self._index[code], earliest, latest, round(minutes * 60))

    def _vehicle_type(self, shift: Shift) -> VehicleType:
        row = shift.vehicle
        states_no_cost = {row.fixed_cost, row.cost_per_km, row.cost_per_hour} == {None}
        return VehicleType(
            count=len(shift.numbers),
            start=self._index[row.start],
            end=self._index[row.end] if row.end else None,
            available_from=self.seconds(shift.start),
            available_until=self.seconds(shift.end),
            capacity=tuple(_scaled(getattr(row, d.capacity)) for d in DIMENSIONS),
            skills=frozenset(row.skills),
            fixed_cost=float(row.fixed_cost or 0),
            cost_per_distance=1.0 if states_no_cost else float(row.cost_per_km or 0),
            cost_per_time=float(row.cost_per_hour or 0) / 3600,
        )


def _scaled(amount: Decimal | None) -> int | None:
    return None if amount is None else int(amount * LOAD_SCALE)
