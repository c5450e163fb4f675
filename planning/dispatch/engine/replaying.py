"""A day's orders, played through the board's replanning as they became known."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from planning.fleet.driving_hours import DAILY_DRIVING
from planning.fleet.workload import Workload
from planning.solvers.control import StoppingRule
from planning.solvers.dispatch.scenario import Costs, Fulfilment, Scenario
from planning.tables.vehicles import VehicleRow

from .model import DispatchModel
from .terms import Terms


@dataclass(frozen=True, slots=True)
class Peak:
    start: datetime
    length: timedelta
    factor: float  # Orders then arrive at so many times the day's mean rate.


@dataclass(frozen=True, slots=True, kw_only=True)
class WhatIf:
    currency: str
    workload: Workload
    released: tuple[datetime, ...]  # By order.
    terms: Terms
    tariff_level: float = 1.0
    peak: Peak | None = None
    iterations: int  # Of each replanning.


@dataclass(frozen=True, slots=True)
class Money:
    travel: Decimal
    penalty: Decimal
    subcontract: Decimal

    @property
    def total(self) -> Decimal:
        return self.travel + self.penalty + self.subcontract


@dataclass(frozen=True, slots=True)
class Reading:
    at: datetime
    punctuality: float | None
    factor: float
    subcontracted_share: float | None
    waiting: int
    vehicles_in_use: int


@dataclass(frozen=True, slots=True)
class Fate:
    reference: str
    is_extra: bool  # A copy that belongs to the peak.
    vehicle: str
    is_subcontracted: bool
    picked_up_at: datetime | None
    delivered_at: datetime | None
    is_punctual: bool | None  # None with no due time.


@dataclass(frozen=True, slots=True)
class Replayed:
    costs: Money
    readings: tuple[Reading, ...]
    fates: tuple[Fate, ...]

    @property
    def punctuality(self) -> float | None:
        judged = [fate.is_punctual for fate in self.fates if fate.is_punctual is not None]
        return sum(judged) / len(judged) if judged else None

    @property
    def subcontracted(self) -> int:
        return sum(fate.is_subcontracted for fate in self.fates)

    @property
    def unserved(self) -> int:
        return sum(not fate.vehicle and not fate.is_subcontracted for fate in self.fates)


def play(what_if: WhatIf, stop: StoppingRule, seed: int = 0, **options: Any) -> Replayed:
    from planning.solvers.dispatch.peaks import with_peak
    from planning.solvers.dispatch.replay import replay  # The web server needs no compiler.

    model = DispatchModel(_replayable(what_if.workload), what_if.terms)
    fleet = (
        replace(v, max_stops=v.max_visits, max_visits=None) for v in model.problem.vehicle_types
    )
    model.problem = replace(model.problem, vehicle_types=tuple(fleet))
    rows = model.workload.requests
    scenario = Scenario(model.problem, tuple(map(model.seconds, what_if.released)))
    originals: tuple[int, ...] = tuple(range(len(rows)))
    if peak := what_if.peak:
        span = model.seconds(peak.start), peak.length.total_seconds()
        scenario, originals = with_peak(scenario, *span, peak.factor, seed)
    played = replay(
        scenario, what_if.terms.policy(what_if.tariff_level), stop, seed=seed, **options
    )
    names = [f"{s.vehicle.name} #{n}" for s in model.workload.shifts for n in s.numbers]

    def fate(index: int, done: Fulfilment) -> Fate:
        row, latest = rows[originals[index]], scenario.problem.requests[index].stops[-1].latest
        pickup, delivery = map(model.instant, done.starts) if done.starts else (None, None)
        is_punctual = done.is_subcontracted or bool(done.starts and done.starts[-1] <= latest)
        return Fate(
            row.reference,
            index >= len(rows),
            "" if done.vehicle is None else names[done.vehicle],
            done.is_subcontracted,
            pickup,
            delivery,
            is_punctual if row.due else None,
        )

    return Replayed(
        _money(played.costs),
        tuple(
            Reading(
                model.instant(sample.at),
                sample.punctuality,
                sample.factor,
                sample.subcontracted_share,
                sample.waiting,
                sample.vehicles_in_use,
            )
            for sample in played.samples
        ),
        tuple(fate(index, done) for index, done in enumerate(played.fulfilments)),
    )


def _replayable(workload: Workload) -> Workload:
    """A replay keeps no logbook. Of the EU's rules it knows the rests and the daily driving."""

    def plain(vehicle: VehicleRow) -> VehicleRow:
        if vehicle.driving_rules:
            most = DAILY_DRIVING // timedelta(minutes=1)
            most = min(
                most, most if vehicle.max_driving_minutes is None else vehicle.max_driving_minutes
            )
            vehicle = replace(vehicle, rests=True, max_driving_minutes=most)
        return replace(vehicle, driving_rules="", hourly_speeds="", profile="")

    return replace(
        workload,
        shifts=tuple(replace(shift, vehicle=plain(shift.vehicle)) for shift in workload.shifts),
        requests=tuple(
            replace(row, max_minutes_aboard=None, same_vehicle="") for row in workload.requests
        ),
    )


def _money(costs: Costs) -> Money:
    return Money(*(Decimal(f"{cost:.2f}") for cost in costs))
