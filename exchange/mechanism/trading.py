"""Trading: bidders take over provisionally awarded requests for less than their holders save."""

import numpy as np

from .book import Allocation, Amounts
from .messages import Call, Offer
from .panel import Panel
from .repair import repair


def trade(panel: Panel, allocation: Allocation) -> Allocation:
    """Trade for as long as that lowers the cost."""
    book = panel.book
    while panel.bidders and not panel.clock.is_over:
        before = allocation
        savings = _savings(panel, allocation)
        calls = {name: _call(panel, name, allocation, savings) for name in panel.bidders}
        for plan in filter(None, panel.send(calls)):
            traded = _with_plan(panel, allocation, plan)
            if book.is_cheaper(traded, allocation):
                allocation = traded
        if allocation == before:
            break
    return allocation


def _savings(panel: Panel, allocation: Allocation) -> Amounts:
    """How much cheaper each request's column would be without it."""
    book = panel.book
    savings, cuts = np.zeros(book.pool_size), []
    for column in allocation:
        _, requests, price = book.columns[column]
        # A bid that nobody can reprice saves nothing until all of it goes, so it is split evenly.
        savings[list(requests)] = price / len(requests)
        if len(requests) > 1 and (bid := book.bid(column)) and bid.bidder in panel.bidders:
            cuts += [(column, frozenset({request})) for request in sorted(requests)]
    for (column, (request,)), rest in zip(cuts, panel.shorten(cuts), strict=True):
        savings[request] = 0 if rest is None else book.cost([column]) - book.cost([rest])
    return savings


def _call(panel: Panel, name: str, allocation: Allocation, savings: Amounts) -> Call:
    """What the bidder holds is worth what it would cost to leave it over."""
    book, prices = panel.book, savings.copy()
    for column in _routes_of(panel, name, allocation):
        for request in book.columns[column].requests:
            prices[request] = book.cost([book.last_resort[request]])
    kept = [column for column in allocation if isinstance(book.columns[column].source, Offer)]
    return panel.call_to(name, book.room_beside(kept), prices, allocation)


def _routes_of(panel: Panel, name: str, allocation: Allocation) -> list[int]:
    bids = {column: bid for column in allocation if (bid := panel.book.bid(column))}
    return [c for c, bid in bids.items() if bid.bidder == name and bid.vehicle_type is not None]


def _with_plan(panel: Panel, allocation: Allocation, plan: list[int]) -> Allocation:
    """The allocation with a bidder's new plan in place of its routes, if its vehicles allow."""
    bid = panel.book.bid(plan[0])
    replaced = _routes_of(panel, bid.bidder, allocation) if bid else []
    traded = repair(panel, [*plan, *(column for column in allocation if column not in replaced)])
    return traded if panel.book.room_beside(traded).min() >= 0 else allocation
