"""What a group of carriers could have saved without the others, going by the bids in the book."""

from collections.abc import Iterable, Sequence

import numpy as np

from .book import Amounts, Book, Indices
from .highs import add_columns, empty_model
from .messages import Award, Bid, Offer
from .relaxation import Relaxation

Group = frozenset[str]

MOST_COLUMNS = 1000  # There are many groups, so each gets only its most promising bids.


class GroupSavings:
    """A group may use its members' vehicles and bids. A bid drops outsiders' requests at no rebate.

    Its saving is that of the relaxation, scaled down by as much as the award fell short of the
    relaxation for everyone. So everyone saves what the award does. A lone carrier saves nothing.
    """

    def __init__(self, offers: Sequence[Offer], bids: Iterable[Bid], award: Award) -> None:
        book = self._book = Book(offers, bids)
        winners = [book.add(bid) for bid in award.winners]
        # With bids for its own requests at hand, a carrier can trade some and keep the rest.
        own = [
            column
            for column, (source, requests, _) in enumerate(book.columns)
            if source and requests <= book.offers[source.bidder].requests
        ]
        self._certain = winners + own
        self._duals = Relaxation(book, book.whole_room, self._certain).solve().duals
        self._known: dict[Group, float] = {}
        bound = self._relaxed_saving(frozenset(book.offers))
        self._scale = (book.isolated_cost - award.cost) / bound if bound > 0 else 0.0

    def __call__(self, group: Group) -> float:
        if len(group) < 2:
            return 0.0
        if group not in self._known:
            self._known[group] = self._scale * self._relaxed_saving(group)
        return self._known[group]

    def _relaxed_saving(self, group: Group) -> float:
        book, room = self._book, self._book.whole_room.copy()
        for name, offer in book.offers.items():
            if name not in group:
                room[[*offer.requests, *book.fleet_rows(name)]] = 0
        alone = sum(offer.transfer_price for name, offer in book.offers.items() if name in group)
        if not len(book.open_requests(room)):
            return alone
        highs = empty_model(book, room, exact=False)
        add_columns(highs, book.matrix.select(self._columns_for(room)), upper=np.inf)
        highs.run()
        return max(0.0, alone - highs.getObjectiveValue() * book.unit)

    def _columns_for(self, room: Amounts) -> Indices:
        """The certain columns, and the bids that earn most on the room's requests."""
        book = self._book
        is_request = np.arange(len(room)) < book.pool_size
        usable = book.fitting(np.maximum(room, is_request))
        loss = book.matrix.select(usable).reduced_costs(self._duals * (room > 0))
        best = usable[np.argsort(loss, kind="stable")[:MOST_COLUMNS]]
        return np.union1d(best, np.intersect1d(usable, self._certain))
