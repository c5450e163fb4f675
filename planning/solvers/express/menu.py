"""A pool's routes, arranged for annealing."""

import numpy as np

from planning.solvers.compiled.records import Records

from .kernels.seating import BIDDER, CHANGE, CHOICE, MOST_CHANGES, Menu, Seating, board_all
from .pool import Pool
from .problem import MAX_LEGS, Flags, Floats, Integers, Problem

_TOLL_WEIGHT_IN_ORDER = 0.7
_DRAWS_PER_CHOICE = 4


class Arrangement:
    """`columns` has the pool's number for each choice on the menu."""

    def __init__(self, problem: Problem, pool: Pool, priced: Floats, cost_unit: float) -> None:
        self._problem, self._pool = problem, pool
        columns = np.arange(len(pool))
        for _ in range(2):  # With fewer columns, fewer movements are contested.
            is_contested = np.append(pool.contested(columns).any(axis=1), False)[pool.routes]
            self._fallback = _cheapest(pool, columns[~is_contested[columns].any(axis=1)])
            is_better = pool.cost[columns] < pool.cost[self._fallback[pool.owner[columns]]]
            columns = np.append(columns[is_better], self._fallback)
        tolls = priced - pool.cost
        appeal = pool.cost + _TOLL_WEIGHT_IN_ORDER * tolls
        self.columns = columns[np.lexsort((appeal[columns], pool.owner[columns]))]
        self._choice = np.zeros(len(pool), np.int64)
        self._choice[self.columns] = np.arange(len(columns))
        choices = self._choices(is_contested[self.columns], tolls[self.columns])
        first = np.searchsorted(choices["shipment"], np.arange(problem.shipment_count + 1))
        self.has_choice = np.diff(first) > 1
        regrets = (priced - pool.least(priced)[pool.owner])[self.columns]
        self.menu = Menu(
            choices,
            first,
            self._choice[self._fallback],
            problem.shipments.size,
            *_bidders(choices, len(problem.movements.origin)),
            self._draws(choices, regrets / cost_unit, choices["toll"] / cost_unit),
        )

    def seat(self, plan: Integers) -> Seating:
        """A column that is not on the menu is no better than its shipment's fallback."""
        menu, room = self.menu, self._problem.movements.room
        seating = Seating(
            chosen=self._choice[np.where(np.isin(plan, self.columns), plan, self._fallback)],
            paid=np.zeros(len(plan)),
            room=room.copy(),
            riders=np.zeros(len(menu.bidders), np.int64),
            rider_count=np.zeros(len(room), np.int64),
            seat=np.zeros(len(plan) * MAX_LEGS, np.int64),
            changes=np.zeros(MOST_CHANGES, CHANGE),
        )
        board_all(menu, seating)
        return seating

    def _choices(self, is_contested: Flags, tolls: Floats) -> Records:
        pool, choices = self._pool, np.zeros(len(self.columns), CHOICE)
        contested_first = np.argsort(~is_contested, axis=1, kind="stable")
        choices["route"] = np.take_along_axis(pool.routes[self.columns], contested_first, axis=1)
        choices["legs"], choices["toll"] = is_contested.sum(axis=1), tolls
        choices["cost"], choices["shipment"] = pool.cost[self.columns], pool.owner[self.columns]
        return choices

    def _draws(self, choices: Records, regrets: Floats, tolls: Floats) -> Integers:
        """Mostly choices that the LP finds nearly as good as the best, and that use dear room."""
        weights = np.sqrt(1 + tolls) * (np.exp(-regrets / (1 + 0.3 * tolls)) + 1e-3)
        weights *= self.has_choice[choices["shipment"]]
        return in_proportion(weights, _DRAWS_PER_CHOICE * len(choices), 0.5)


def in_proportion(weights: Floats, count: int, offset: float) -> Integers:
    """So many positions, each as often as its weight deserves. `offset` is from 0 to below 1."""
    totals = np.cumsum(weights)
    return np.searchsorted(totals[:-1], (np.arange(count) + offset) * totals[-1] / count)


def _cheapest(pool: Pool, columns: Integers) -> Integers:
    """By shipment, its cheapest among `columns`."""
    columns = columns[np.lexsort((pool.cost[columns], pool.owner[columns]))]
    return columns[np.diff(pool.owner[columns], prepend=-1) > 0]


def _bidders(choices: Records, movement_count: int) -> tuple[Records, Integers]:
    choice, leg = np.nonzero(np.arange(MAX_LEGS) < choices["legs"][:, None])
    movement = choices["route"][choice, leg]
    order = np.argsort(movement, kind="stable")
    bidders = np.zeros(len(order), BIDDER)
    bidders["choice"] = choice[order]
    for field in ("cost", "shipment"):
        bidders[field] = choices[field][choice[order]]
    return bidders, np.searchsorted(movement[order], np.arange(movement_count + 1))
