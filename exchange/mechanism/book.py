"""The agent's book: every way of carrying requests that it has heard of, as a matrix."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .messages import Bid, Offer

Indices = NDArray[np.int64]
Amounts = NDArray[np.float64]
# The numbers of columns that together hold each request once, and fit in the fleets.
Allocation = tuple[int, ...]

FICTIVE_PRICE = 20.0  # In units of the book.


class Column(NamedTuple):
    """A bid; an offer that its carrier keeps; or, with no source, a fictive route."""

    source: Bid | Offer | None
    requests: frozenset[int]
    price: float


class Matrix(NamedTuple):
    """Column j takes `amounts` of `rows`, both from `starts[j]` to `starts[j + 1]`."""

    costs: Amounts
    starts: Indices
    rows: Indices
    amounts: Amounts

    def select(self, columns: Indices) -> "Matrix":
        lengths = self.starts[columns + 1] - self.starts[columns]
        starts = np.append(0, lengths.cumsum())
        entries = np.repeat(self.starts[columns] - starts[:-1], lengths) + np.arange(starts[-1])
        return Matrix(self.costs[columns], starts, self.rows[entries], self.amounts[entries])

    def reduced_costs(self, duals: Amounts) -> Amounts:
        return self.costs - np.add.reduceat(duals[self.rows] * self.amounts, self.starts[:-1])


class Book:
    """There is a row for each request, then one for each carrier's each vehicle type.

    A vector over the rows is a *room*: 1 for each request still open, and the vehicles still free.
    Costs are in `unit`s, the mean transfer price of a request, so no currency is large or small.
    Column r is the fictive route of request r. Columns never change, and are never removed.
    """

    def __init__(self, offers: Sequence[Offer], bids: Iterable[Bid]) -> None:
        self.offers = {offer.bidder: offer for offer in sorted(offers, key=lambda o: o.bidder)}
        self.pool_size = sum(len(offer.requests) for offer in offers)
        self.isolated_cost = math.fsum(offer.transfer_price for offer in offers)
        self.unit = self.isolated_cost / max(self.pool_size, 1) or 1.0
        fleets = [offer.vehicles for offer in self.offers.values()]
        first_rows = accumulate(map(len, fleets), initial=self.pool_size)
        self._first_row = dict(zip(self.offers, first_rows, strict=False))
        self.whole_room = np.concatenate([np.ones(self.pool_size), *fleets], dtype=float)

        self.columns: list[Column] = []
        self._cheapest: dict[tuple[str, int | None, frozenset[int], int], int] = {}
        self._outbid: list[int] = []
        self._matrix = Matrix(np.empty(0), np.zeros(1, int), np.empty(0, int), np.empty(0))

        bids = list(bids)
        kept = [Column(o, o.requests, o.transfer_price) for o in self.offers.values() if o.requests]
        self.columns += self._fictive_routes([*kept, *bids])
        self.everyone_keeping = tuple(range(self.pool_size, self.pool_size + len(kept)))
        self.columns += kept
        # For each request, its subcontracting bid, or else its fictive route.
        self.last_resort = list(range(self.pool_size))
        for bid in bids:
            self.add(bid)

    def add(self, bid: Bid) -> int:
        """Return the column of the bid, or of an earlier one that is the same and no dearer."""
        key = bid.bidder, bid.vehicle_type, bid.requests, bid.vehicles
        if (earlier := self._cheapest.get(key)) is not None:
            if self.columns[earlier].price <= bid.price:
                return earlier
            self._outbid.append(earlier)
        column = self._cheapest[key] = len(self.columns)
        self.columns.append(Column(bid, bid.requests, bid.price))
        if bid.vehicle_type is None and len(bid.requests) == 1:
            self.last_resort[min(bid.requests)] = column
        return column

    def bid(self, column: int) -> Bid | None:
        source = self.columns[column].source
        return source if isinstance(source, Bid) else None

    def cost(self, columns: Iterable[int]) -> float:
        return math.fsum(self.columns[column].price for column in columns)

    def is_cheaper(self, columns: Iterable[int], others: Iterable[int]) -> bool:
        return self.cost(columns) < self.cost(others) - 1e-7 * self.unit

    def is_fictive(self, column: int) -> bool:
        return column < self.pool_size

    def fleet_rows(self, bidder: str) -> range:
        first = self._first_row[bidder]
        return range(first, first + len(self.offers[bidder].vehicles))

    def open_requests(self, room: Amounts) -> Indices:
        return np.flatnonzero(room[: self.pool_size] > 0)

    def usage(self, columns: Iterable[int]) -> Amounts:
        taken = self.matrix.select(np.fromiter(columns, int))
        return np.bincount(taken.rows, taken.amounts, len(self.whole_room)).astype(float)

    def room_beside(self, columns: Iterable[int]) -> Amounts:
        return self.whole_room - self.usage(columns)

    def fitting(self, room: Amounts) -> Indices:
        """The columns that hold only open requests and need only free vehicles."""
        _, starts, rows, amounts = self.matrix
        fits = np.logical_and.reduceat(amounts <= room[rows], starts[:-1])
        fits[self._outbid] = False
        return np.flatnonzero(fits)

    @property
    def matrix(self) -> Matrix:
        if new := self.columns[len(self._matrix.costs) :]:
            costs, starts, rows, amounts = self._matrix
            entries = [self._entries(column) for column in new]
            self._matrix = Matrix(
                np.append(costs, [column.price / self.unit for column in new]),
                np.append(starts, starts[-1] + np.cumsum([len(each) for each in entries])),
                np.append(rows, [row for each in entries for row in each]),
                np.append(amounts, [amount for each in entries for amount in each.values()]),
            )
        return self._matrix

    def _entries(self, column: Column) -> dict[int, int]:
        entries = dict.fromkeys(sorted(column.requests), 1)
        match column.source:
            case Offer(bidder=bidder, vehicles=vehicles):
                fleet = zip(self.fleet_rows(bidder), vehicles, strict=True)
                entries.update((row, count) for row, count in fleet if count)
            case Bid(bidder=bidder, vehicle_type=int(vehicle_type), vehicles=count):
                entries[self._first_row[bidder] + vehicle_type] = count
        return entries

    def _fictive_routes(self, real: Iterable[Column | Bid]) -> list[Column]:
        """Each is far dearer than a usual request, and than the cheapest bid that holds it."""
        least = [math.inf] * self.pool_size
        for way in real:
            for request in way.requests:
                least[request] = min(least[request], way.price)
        return [
            Column(None, frozenset({request}), max(FICTIVE_PRICE * self.unit, 2 * price))
            for request, price in enumerate(least)
        ]
