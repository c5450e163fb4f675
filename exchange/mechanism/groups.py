"""What a group of carriers could have saved without the others, going by the bids in the book."""

from collections.abc import Iterable, Sequence

from .book import Book
from .messages import Award, Bid, Offer
from .relaxation import Relaxation

Group = frozenset[str]


class GroupSavings:
    """A group may use its members' vehicles, and those of their bids that stay within its requests.

    Its saving is that of the relaxation, scaled down by as much as the award fell short of the
    relaxation for everyone. So everyone saves what the award does. A lone carrier saves nothing.
    """

    def __init__(self, offers: Sequence[Offer], bids: Iterable[Bid], award: Award) -> None:
        self._book = Book(offers, [*bids, *award.winners])
        self._known: dict[Group, float] = {}
        saving = self._book.isolated_cost - award.cost
        bound = self._relaxed_saving(frozenset(self._book.offers))
        self._scale = saving / bound if bound > 0 else 0.0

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
        return max(0.0, alone - Relaxation(book, room, book.everyone_keeping).solve().cost)
