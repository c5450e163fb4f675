"""The value network, worked out piece by piece so that loads are cheap to compare."""

import numpy as np
from numba import njit

from planning.solvers.compiled.compiling import inlined, kernel

from ..model import Counts, Floats
from .layout import Options, Trips, Weights
from .loading import trip_cost

# Of two loads that are as good, the fuller leaves less to chance.
FULLER = 1e-4


@njit(fastmath=True, _nrt=False)  # Only a sum that may be reordered is vectorised.
def response(outer: Floats, others: Floats, signal: Floats) -> float:
    total = np.float32(0)
    for unit in range(len(outer)):
        total += outer[unit] * max(others[unit] + signal[unit], np.float32(0))
    return float(total)


@inlined
def raise_feature(weights: Weights, signal: Floats, terminal: int, feature: int) -> float:
    inner = weights.inner[terminal, feature]
    for unit in range(len(signal)):
        signal[unit] += inner[unit]
    return weights.direct[terminal, feature]


@kernel
def hold_one(weights: Weights, options: Options, terminal: int, column: int) -> float:
    """Add a freight to `signal` and `due_by`, as `Features` would. Returns its direct cost."""
    if column < 0:
        return 0.0
    sailings = len(options.due_by)
    cost = raise_feature(weights, options.signal, terminal, column)
    for sailing in range(column % sailings, sailings):
        feature = (2 + options.due_by[sailing]) * sailings + sailing
        options.due_by[sailing] += 1
        if feature < weights.direct.shape[1]:
            cost += raise_feature(weights, options.signal, terminal, feature)
    return cost


@kernel
def list_options(
    weights: Weights, options: Options, terminal: int, freight: Counts, most: int, trucks: Floats
) -> None:
    """From loading everything down to loading nothing, holding the least urgent first."""
    options.signal[:] = 0
    options.due_by[:] = 0
    cost, count = 0.0, 0
    for window in range(freight.shape[1]):
        count += freight[0, window]
        for release in range(1, len(freight)):
            for _ in range(freight[release, window]):
                cost += hold_one(weights, options, terminal, weights.column[release, window])
    window, taken = freight.shape[1] - 1, 0
    for loaded in range(count, -1, -1):
        if loaded <= most:
            options.own[terminal, loaded] = cost - FULLER * loaded
            signals = options.signals[terminal, loaded]
            for unit in range(len(signals)):
                signals[unit] = options.signal[unit]
        if loaded:
            while taken == freight[0, window]:
                window, taken = window - 1, 0
            taken += 1
            cost += trucks[window] + hold_one(weights, options, terminal, weights.column[0, window])


@kernel
def total_cost(trips: Trips, weights: Weights, options: Options, load: Counts) -> float:
    """Leaves the sum of the load's signals in `signal`."""
    cost, signal = trip_cost(trips, load), options.signal
    signal[:] = 0
    for terminal in range(len(load)):
        cost += options.own[terminal, load[terminal]]
        sent = options.signals[terminal, load[terminal]]
        for unit in range(len(signal)):
            signal[unit] += sent[unit]
    return cost + response(weights.outer, weights.bias, signal)


@kernel
def cost_changes(weights: Weights, options: Options, most: Counts, load: Counts) -> None:
    """Fill `alone`, straight after the `total_cost` of this load."""
    others = options.others
    for terminal in range(len(load)):
        sent = options.signals[terminal, load[terminal]]
        for unit in range(len(others)):
            others[unit] = weights.bias[unit] + options.signal[unit] - sent[unit]
        for count in range(most[terminal] + 1):
            later = response(weights.outer, others, options.signals[terminal, count])
            options.alone[terminal, count] = options.own[terminal, count] + later
