"""The day's decision for policies that put a price on each terminal's freight by itself."""

from collections.abc import Callable

import numpy as np

from .kernels.layout import Choice, Trips
from .kernels.loading import cheapest_loads
from .model import Counts, Floats, Model, left_behind, released

CELLS_AT_ONCE = 1_000_000


class Loader:
    def __init__(self, model: Model) -> None:
        self.model, rates = model, model.problem.trip_model
        by_km = model.km.argsort(kind="stable").astype(np.int32)
        costs = map(float, (rates.fixed, rates.per_stop, rates.per_km))
        self.trips = Trips(model.trip_table, by_km, model.km, *costs)
        shape = len(by_km), model.problem.capacity + 1
        self.choice = Choice(
            np.zeros_like(by_km),
            costs=np.zeros(shape),
            before=np.zeros(shape),
            after=np.zeros(shape),
            bounds=np.zeros_like(model.trip_table),
        )

    def cheapest(self, day: int, yards: Counts, price: Callable[[Counts], Floats]) -> Counts:
        """Least in trip, trucks and `price`: each terminal's cost for what is left behind."""
        model, capacity = self.model, self.model.capacity(day)
        most = np.minimum(released(yards), capacity)
        counts = np.arange(most.max() + 1, dtype=np.int32)[:, None]
        loads, step = np.zeros_like(most), 1 + CELLS_AT_ONCE // (len(counts) * yards[0].size)
        for first in range(0, len(yards), step):
            part = slice(first, first + step)
            held = left_behind(yards[part, None], counts)
            costs = model.trucked(day, held) * model.truck_costs + price(held)
            costs = np.ascontiguousarray(costs - costs[:, :1])
            cheapest_loads(self.trips, self.choice, capacity, most[part], costs, loads[part])
        return loads
