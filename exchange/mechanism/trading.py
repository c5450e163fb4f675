"""Trading: bidders take over provisionally awarded requests for less than their holders save."""

from collections.abc import Iterable

import numpy as np

from .book import Allocation, Amounts
from .messages import Call
from .panel import Panel
from .repair import repair

LEAST_GAIN = 0.3  # In the book's units. Smaller gains are found more cheaply by other means.
PATIENCE = 3  # Calls in a row that may bring no gain, while some request has no taker.
URGENCY = 1.5  # By this factor the price of such a request rises from call to call.


def trade(panel: Panel, allocation: Allocation) -> Allocation:
    """Trade for as long as that lowers the cost."""
    book, floor = panel.book, TradingFloor(panel, allocation)
    best, idle = allocation, 0
    while panel.is_bidding and idle < (PATIENCE if any(map(book.is_fictive, best)) else 1):
        floor.trade_once()
        idle += 1
        if book.cost(floor.allocation) < book.cost(best) - LEAST_GAIN * book.unit:
            idle = 0
        best = min(best, floor.allocation, key=book.cost)
    return best


class TradingFloor:
    """An allocation that changes hands.

    A request that nobody takes grows dearer, until a bidder gives up an easier one to make way.
    """

    def __init__(self, panel: Panel, allocation: Allocation) -> None:
        self._panel, self._book, self.allocation = panel, panel.book, allocation
        self._kept = [c for c in allocation if c in self._book.everyone_keeping]
        # What leaving each request over costs. It is thus what a request is worth to its holder.
        self._penalties = np.array([self._book.cost([c]) for c in self._book.last_resort])

    def trade_once(self) -> None:
        room, savings = self._book.room_beside(self._kept), self._savings()
        self._take_plans({name: self._call(name, room, savings) for name in self._panel.bidders})
        self._penalties[list(filter(self._book.is_fictive, self.allocation))] *= URGENCY

    def replan(self) -> None:
        """Let each bidder plan what it holds afresh, taking nothing from the others."""
        calls = {}
        for name in self._panel.bidders:
            room = self._book.room_beside(set(self.allocation) - self._routes_of(name))
            calls[name] = self._call(name, room, self._penalties)
        self._take_plans(calls)

    def _savings(self) -> Amounts:
        """How much cheaper each request's column would be without it."""
        book, savings = self._book, self._penalties.copy()
        cuts = []
        for column in self.allocation:
            if not (bid := book.bid(column)):
                continue
            # A bid that nobody can reprice saves nothing until all of it goes: split it evenly.
            savings[list(bid.requests)] = bid.price / len(bid.requests)
            if len(bid.requests) > 1 and bid.bidder in self._panel.bidders:
                cuts += [(column, frozenset({request})) for request in sorted(bid.requests)]
        for (column, (request,)), rest in zip(cuts, self._panel.shorten(cuts), strict=True):
            savings[request] = 0 if rest is None else book.cost([column]) - book.cost([rest])
        return savings

    def _call(self, name: str, room: Amounts, savings: Amounts) -> Call:
        routes = sorted(self._routes_of(name))
        is_held = self._book.usage(routes)[: self._book.pool_size]
        return self._panel.call_to(name, room, np.where(is_held, self._penalties, savings), routes)

    def _routes_of(self, name: str) -> set[int]:
        bids = {c: bid for c in self.allocation if (bid := self._book.bid(c))}
        return {c for c, bid in bids.items() if bid.bidder == name and bid.vehicle_type is not None}

    def _take_plans(self, calls: dict[str, Call]) -> None:
        """Put each bidder's plan in place of its routes, if that is a gain when its turn comes."""
        for name, plan in self._panel.send(calls).items():
            replaced = self._routes_of(name)
            others = [column for column in self.allocation if column not in replaced]
            traded = repair(self._panel, [*plan, *others])
            fits = self._book.room_beside(traded).min() >= 0
            if fits and self._cost(traded) < self._cost(self.allocation):
                self.allocation = traded

    def _cost(self, columns: Iterable[int]) -> float:
        book = self._book
        return sum(self._penalties[c] if book.is_fictive(c) else book.cost([c]) for c in columns)
