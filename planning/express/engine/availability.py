"""How much of a movement's capacity the planner can count on."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime
from decimal import ROUND_FLOOR, Decimal
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from planning.express.batch import Movement
from planning.tables.express_history import PastLoadRow
from planning.tables.places import Places
from planning.tables.timetable import ServiceRow

THOUSANDTH = Decimal("0.001")


class Capacity(NamedTuple):
    kg: Decimal | None
    m3: Decimal | None


class Availability:
    """Available factors: the share of a movement's load that was loaded and unloaded on its leg."""

    def __init__(self, loads: Iterable[PastLoadRow], places: Places) -> None:
        self._places = places
        factors = defaultdict(list)
        for load in loads:
            if load.total_kg:
                for likeness in self._likenesses(load, load.departure):
                    factors[likeness].append(float(load.local_kg / load.total_kg))
        # One load shows no spread, and would make every level of risk look the same.
        self._spreads = {
            likeness: (float(np.mean(own)), float(np.std(own, ddof=min(1, len(own) - 1))))
            for likeness, own in factors.items()
            if len(own) > 1 or not likeness
        }

    def __bool__(self) -> bool:
        return bool(self._spreads)

    def factor(self, row: ServiceRow, scheduled: datetime, risk: float) -> float:
        """The factor that the movement falls short of with the chance `risk`."""
        if not self:
            return 1.0
        likeness = next(key for key in self._likenesses(row, scheduled) if key in self._spreads)
        mean, deviation = self._spreads[likeness]
        if not deviation:
            return mean
        if risk in (0, 1):
            return risk
        return min(1.0, max(0.0, NormalDist(mean, deviation).inv_cdf(risk)))

    def capacity(self, movement: Movement, risk: float | None) -> Capacity:
        """With earlier bookings not deducted."""
        row = movement.departure.row
        kg, m3 = row.capacity_kg, row.capacity_m3
        if risk is not None and self:
            factor = Decimal(f"{self.factor(row, movement.scheduled, risk):.9f}")
            kg, m3 = (
                stated and (stated * factor).quantize(THOUSANDTH, ROUND_FLOOR)
                for stated in (kg, m3)
            )
        return Capacity(kg if movement.stated_kg is None else movement.stated_kg, m3)

    def _likenesses(self, row: ServiceRow | PastLoadRow, departure: datetime) -> list[tuple]:
        """What movements may have in common, from the most to nothing."""
        clock = departure.astimezone(self._places[row.origin].zone)
        traits = row.origin, row.destination, row.vehicle_type.casefold(), clock.hour, clock.minute
        return [traits, traits[:3], traits[:2], ()]
