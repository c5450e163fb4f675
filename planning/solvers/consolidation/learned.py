"""Our policy: the load that is cheapest today and later together, by a small value network."""

from typing import NamedTuple

import numpy as np

from .features import Features
from .kernels.layout import Options, Weights
from .kernels.weighing import best_loads
from .loading import Loader
from .model import Counts, Floats, Model, released


class Network(NamedTuple):
    """later cost = features · direct + max(0, features · inner + bias) · outer"""

    direct: Floats  # By day and feature.
    inner: Floats  # By feature and unit.
    bias: Floats  # By day and unit.
    outer: Floats


class Learned:
    def __init__(self, model: Model, network: Network) -> None:
        self._model, self._loader, self._features = model, Loader(model), Features(model)
        self.network = network
        shape, units = self._loader.choice.costs.shape, network.inner.shape[1]
        self._options = Options(
            own=np.zeros(shape),
            signals=np.zeros((*shape, units), np.float32),
            due_by=np.zeros(self._features.sailings, np.int32),
            signal=np.zeros(units, np.float32),
            others=np.zeros(units, np.float32),
            alone=np.zeros(shape),
            trial=np.zeros(shape[0], np.int32),
        )

    def decide(self, day: int, yards: Counts) -> Counts:
        """Room to spare never stays empty at a stop that is made, whatever the network thinks."""
        loads, _ = self.solve(day, yards, is_thorough=True)
        spare = self._model.capacity(day) - loads.sum(1, keepdims=True)
        waiting = (released(yards) - loads) * (loads > 0)
        ahead = waiting.cumsum(1) - waiting
        return loads + np.clip(spare - ahead, 0, waiting).astype(np.int32)

    def later_cost(self, day: int, held: Counts) -> Floats:
        seen, (direct, inner, bias, outer) = self._features.of(day, held), self.network
        return seen @ direct[day] + np.maximum(seen @ inner + bias[day], 0) @ outer[day]

    def solve(self, day: int, yards: Counts, is_thorough: bool) -> tuple[Counts, Floats]:
        """The loads, and their costs today and later."""
        model, loader, (direct, inner, bias, outer) = self._model, self._loader, self.network
        by_terminal = model.shape[0], self._features.size
        weights = Weights(
            self._features.columns[day],
            direct[day].reshape(by_terminal),
            inner.reshape(*by_terminal, -1),
            bias[day],
            outer[day],
        )
        is_urgent = np.arange(model.shape[2]) < model.days_to_next_sailing(day)
        trucks, capacity = np.outer(model.truck_costs, is_urgent), model.capacity(day)
        most = np.minimum(released(yards), capacity)
        loads, costs = np.zeros_like(most), np.zeros(len(yards))
        given = loader.trips, loader.choice, weights, self._options, capacity, trucks
        best_loads(*given, is_thorough, yards, most, loads, costs)
        return loads, costs
