"""The routes found so far. Each is a column of the set-partitioning model."""

import numpy as np

from .kernels.costing import add_tolls
from .kernels.layout import Tolls
from .problem import NONE, Flags, Floats, Integers, Routes, no_routes
from .search import Search


class Pool:
    """Column n leaves shipment n unserved. Columns keep their numbers."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._numbers: dict[bytes, int] = {}
        self.owner, self.routes, self.cost = np.empty(0, np.int64), no_routes(0), np.empty(0)
        self.add(search.everyone, no_routes(len(search.everyone)))

    def __len__(self) -> int:
        return len(self.owner)

    def add(self, owners: Integers, routes: Routes) -> Integers:
        """The routes' columns, whether new or not."""
        rows = np.column_stack([owners.astype(np.int32), routes])
        keys = rows.view(f"V{rows.itemsize * rows.shape[1]}").ravel().tolist()
        numbers = self._numbers
        columns = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int64)
        distinct, first = np.unique(columns, return_index=True)
        new = first[distinct >= len(self)]
        self.cost = np.append(self.cost, self._search.costs(owners[new], routes[new]))
        self.owner = np.append(self.owner, owners[new])
        self.routes = np.concatenate([self.routes, routes[new]])
        return columns

    def add_found(self, owners: Integers, routes: Routes) -> None:
        is_found = routes[:, 0] != NONE
        self.add(owners[is_found], routes[is_found])

    def legs(self, columns: Integers) -> tuple[Integers, Integers]:
        """For every leg of `columns`, the position of its column there, and its movement."""
        routes = self.routes[columns]
        position, leg = np.nonzero(routes != NONE)
        return position, routes[position, leg].astype(np.int64)

    def contested(self, columns: Integers) -> Flags:
        """By movement and measure: whether a choice among `columns` could overrun the room."""
        problem = self._search.problem
        position, movement = self.legs(columns)
        keys = np.sort(movement * problem.shipment_count + self.owner[columns[position]])
        movement, shipment = np.divmod(keys[np.diff(keys, prepend=-1) > 0], problem.shipment_count)
        room, sizes = problem.movements.room, problem.shipments.size[shipment]
        return np.column_stack([np.bincount(movement, size, len(room)) for size in sizes.T]) > room

    def priced(self, tolls: Tolls) -> Floats:
        """Each column's cost with its room paid for."""
        priced = self.cost.copy()
        add_tolls(self._search.problem.shipments.size, tolls, self.owner, self.routes, priced)
        return priced

    def least(self, values: Floats) -> Floats:
        """By shipment, the least of its columns' values."""
        least = np.full(len(self._search.everyone), np.inf)
        np.minimum.at(least, self.owner, values)
        return least
