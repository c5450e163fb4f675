"""From columns that overlap, or leave gaps, to an allocation."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from .book import Allocation
from .panel import Panel


def repair_cover(panel: Panel, columns: Sequence[int]) -> Allocation:
    """A request that was won twice stays with the carrier that won most such requests.

    Before those come the bids that nobody can reprice, since cutting them saves nothing.
    """
    book = panel.book
    twice = set(np.flatnonzero(book.usage(columns)[: book.pool_size] > 1).tolist())
    bids = {column: bid for column in columns if (bid := book.bid(column))}
    contested = Counter(bid.bidder for bid in bids.values() for _ in bid.requests & twice)
    rank = {c: (bid.bidder in panel.bidders, -contested[bid.bidder]) for c, bid in bids.items()}
    return repair(panel, sorted(columns, key=lambda column: rank.get(column, (False, 0))))


def repair(panel: Panel, columns: Sequence[int]) -> Allocation:
    """Leave each request with the first column that holds it, and cut it from the others.

    A kept offer goes before all bids, since it cannot be cut. A leftover is subcontracted if its
    owner has named a price, and otherwise gets its fictive route.
    """
    book = panel.book
    real = [column for column in columns if not book.is_fictive(column)]
    covered: set[int] = set()
    whole, cuts = [], []
    for column in sorted(real, key=lambda column: book.bid(column) is not None):
        requests = book.columns[column].requests
        if not (lost := requests & covered):
            whole.append(column)
        elif lost != requests:
            cuts.append((column, lost))
        covered |= requests
    whole += [column for column in panel.shorten(cuts) if column is not None]
    leftovers = book.open_requests(book.room_beside(whole)).tolist()
    return tuple(sorted(whole + [book.last_resort[request] for request in leftovers]))
