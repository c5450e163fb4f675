"""The linear relaxation of the set-partitioning model, over the routes in a pool."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from planning.solvers.budget import Budget

from .covers import Cut
from .kernels.balancing import ROW, Balance, Matrix, sweep
from .kernels.layout import Tolls
from .pool import Pool
from .problem import Floats, Integers, Problem

_SWEEPS_AT_A_TIME = 25
_LEAST_PRICE = 0.3  # In cost units, for an average shipment.
_IDLE_MULTIPLIER = 1e-4  # In cost units.


class Cuts:
    """An entry is one shipment's coefficient in one cut."""

    def __init__(self, problem: Problem, cuts: Sequence[Cut] = ()) -> None:
        self._problem, self.cuts = problem, cuts
        self.limits = np.array([cut.limit for cut in cuts], float)
        nothing = np.empty(0, np.int64)
        number = np.repeat(np.arange(len(cuts)), [len(cut.shipments) for cut in cuts])
        shipment = np.concatenate([nothing, *(cut.shipments for cut in cuts)])
        movement = np.array([cut.movement for cut in cuts], np.int64)[number]
        coefficient = np.concatenate([nothing, *(cut.coefficients for cut in cuts)])
        order = np.argsort(self._key(shipment, movement), kind="stable")
        self._shipment, self._movement = shipment[order], movement[order]
        self._cut, self._coefficient = number[order], coefficient[order]

    def entries(self, shipments: Integers, movements: Integers) -> tuple[Integers, ...]:
        """For the legs given, each entry that applies: its leg, its cut and its coefficient."""
        keys, wanted = self._key(self._shipment, self._movement), self._key(shipments, movements)
        first = np.searchsorted(keys, wanted)
        counts = np.searchsorted(keys, wanted, "right") - first
        leg = np.repeat(np.arange(len(wanted)), counts)
        entry = np.arange(len(leg)) + (first + counts - np.cumsum(counts))[leg]
        return leg, self._cut[entry], self._coefficient[entry]

    def tolls(self, prices: Floats, multipliers: Floats) -> Tolls:
        first = np.searchsorted(self._shipment, np.arange(self._problem.shipment_count + 1))
        return Tolls(prices, first, self._movement, multipliers[self._cut] * self._coefficient)

    def _key(self, shipments: Integers, movements: Integers) -> Integers:
        return shipments * len(self._problem.movements.origin) + movements


class Estimate(NamedTuple):
    """Near the LP's optimum. No toll is negative, which is all that a bound needs."""

    shares: Floats  # By column of the pool.
    tolls: Tolls
    worth: float  # Of all limits, at these tolls.


class Master:
    """Its rows are each movement's weight and volume, and then the cuts."""

    def __init__(self, problem: Problem, pool: Pool, plan: Integers, cost_unit: float) -> None:
        self._problem, self._pool, self._cost_unit = problem, pool, cost_unit
        self._cuts, self._first_cut = Cuts(problem), problem.movements.room.size
        self._multipliers = np.zeros(self._first_cut)
        self._shares = np.zeros(len(pool))
        self._shares[plan] = 1

    def estimate(self, sweeps: int, budget: Budget) -> Estimate:
        """Goes on from where it was, with the pool as it is now."""
        self._shares = np.pad(self._shares, (0, len(self._pool) - len(self._shares)))
        columns = np.lexsort((self._pool.cost, self._pool.owner))
        matrix, rows = self._matrix(columns)
        balance = self._balance(matrix, columns, rows)
        mean_shares, mean_multipliers = _settle(matrix, balance, sweeps, budget)
        self._shares[columns] = balance.shares
        self._multipliers[rows] = balance.rows["multiplier"]
        shares, prices = np.empty_like(self._shares), np.zeros_like(self._multipliers)
        shares[columns], prices[rows] = mean_shares, mean_multipliers
        of_room, of_cuts = np.split(prices, [self._first_cut])
        worth = float(np.sum(mean_multipliers * balance.rows["limit"]))
        return Estimate(shares, self._cuts.tolls(of_room.reshape(-1, 2), of_cuts), worth)

    def renew_cuts(self, new: Iterable[Cut]) -> None:
        """Drops those that no longer bind."""
        of_room, of_cuts = np.split(self._multipliers, [self._first_cut])
        binding = np.flatnonzero(of_cuts > _IDLE_MULTIPLIER * self._cost_unit)
        cuts = [*(self._cuts.cuts[number] for number in binding.tolist()), *new]
        self._cuts = Cuts(self._problem, cuts)
        fresh = np.zeros(len(cuts) - len(binding))
        self._multipliers = np.concatenate([of_room, of_cuts[binding], fresh])

    def _matrix(self, columns: Integers) -> tuple[Matrix, Integers]:
        """With only the rows that the columns could overrun, and the numbers of those."""
        pool = self._pool
        position, movement = pool.legs(columns)
        owner = pool.owner[columns[position]]
        sizes = self._problem.shipments.size[owner]
        leg, measure = np.nonzero(pool.contested(columns)[movement] & (sizes > 0))
        cut_leg, cut, coefficient = self._cuts.entries(owner, movement)
        position = position[np.append(leg, cut_leg)]
        numbers = np.append(2 * movement[leg] + measure, self._first_cut + cut)
        rows, row = np.unique(numbers, return_inverse=True)
        order = np.argsort(position, kind="stable")
        return Matrix(
            np.searchsorted(pool.owner[columns], np.arange(self._problem.shipment_count + 1)),
            pool.cost[columns],
            np.searchsorted(position[order], np.arange(len(columns) + 1)),
            row[order].astype(np.int32),
            np.concatenate([sizes[leg, measure], coefficient], dtype=np.float64)[order],
        ), rows

    def _balance(self, matrix: Matrix, columns: Integers, numbers: Integers) -> Balance:
        shares, rows = self._shares[columns], np.zeros(len(numbers), ROW)
        mean_amount = np.bincount(matrix.row, matrix.amount) / np.bincount(matrix.row)
        carried = matrix.amount * np.repeat(shares, np.diff(matrix.first_entry))
        rows["limit"] = np.append(self._problem.movements.room, self._cuts.limits)[numbers]
        rows["least_price"] = _LEAST_PRICE * self._cost_unit / mean_amount
        rows["multiplier"] = self._multipliers[numbers]
        rows["load"] = np.bincount(matrix.row, carried)
        wakes = np.zeros(self._problem.shipment_count, np.int64)
        return Balance(shares, rows, wakes, np.zeros(len(shares)), np.zeros(len(rows)))


def _settle(matrix: Matrix, balance: Balance, sweeps: int, budget: Budget) -> tuple[Floats, Floats]:
    """The mean shares and multipliers over the later half of the sweeps."""
    summed = 0
    for first in range(0, sweeps, _SWEEPS_AT_A_TIME):
        if first <= sweeps // 2:
            balance.share_sums[:] = balance.multiplier_sums[:] = summed = 0
        sweep(matrix, balance, first, first + _SWEEPS_AT_A_TIME)
        summed += _SWEEPS_AT_A_TIME
        if budget.is_cut_short:
            break
    return balance.share_sums / summed, balance.multiplier_sums / summed
