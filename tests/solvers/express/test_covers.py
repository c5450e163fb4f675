from itertools import product

import numpy as np

from planning.solvers.express.covers import deepest_cut
from planning.solvers.express.kernels.lifting import NO_CUT, Knapsack


def cut(room, sizes, shares, seed=0):
    knapsack = Knapsack(float(room), np.array(sizes, float), np.array(shares, float), np.empty(80))
    return deepest_cut(knapsack, np.random.default_rng(seed))


def test_a_shipment_that_displaces_two_counts_twice():
    coefficients, limit = cut(100, [40, 40, 40, 70, 10], [0.9, 0.8, 0.8, 0, 0])
    assert (coefficients.tolist(), limit) == ([1, 1, 1, 2, 0], 2)


def test_a_mix_of_whole_loads_is_not_cut_off():
    assert cut(100, [60, 60, 40], [0.5, 0.5, 1])[1] == NO_CUT


def test_a_cut_holds_for_every_load_that_fits_and_is_tight_for_one():
    random, loads, found = np.random.default_rng(0), np.array(list(product((0, 1), repeat=9))), 0
    for seed in range(400):
        sizes = random.integers(0, 60, 9)
        shares = np.clip(random.uniform(-0.5, 1.5, 9), 0, 1)
        room = max(sizes.max(), int(sizes @ shares) + random.integers(-2, 3))
        coefficients, limit = cut(room, sizes, shares, seed)
        if limit != NO_CUT:
            found += 1
            assert coefficients.min() >= 0
            assert (
                (loads[loads @ sizes <= room] @ coefficients).max() == limit < coefficients @ shares
            )
    assert found > 200
