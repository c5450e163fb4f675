"""Sharing the saving, to the cent."""

import math
import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from itertools import combinations

import numpy as np

from planning.tables.cents import CENT, shares

from .book import Amounts, Book, Indices
from .highs import add_columns, empty_model
from .messages import Award, Bid, Offer, SharingRule
from .relaxation import Relaxation

Worth = Callable[[frozenset[str]], float]

MOST_FOR_EXACT = 6
SAMPLED_GROUPS = 100
Group = frozenset[str]

MOST_COLUMNS = 1000  # There are many groups, so each gets only its most promising bids.


def shapley_values(members: Sequence[str], worth: Worth, seed: int = 0) -> dict[str, float]:
    if len(members) <= MOST_FOR_EXACT:
        return {member: _exact_value(member, members, worth) for member in members}
    return _sampled_values(members, worth, random.Random(seed))


def _exact_value(member: str, members: Sequence[str], worth: Worth) -> float:
    others = [other for other in members if other != member]
    return math.fsum(
        (worth(frozenset({*before, member})) - worth(frozenset(before)))
        / (len(members) * math.comb(len(others), size))
        for size in range(len(members))
        for before in combinations(others, size)
    )


def _sampled_values(
    members: Sequence[str], worth: Worth, chance: random.Random
) -> dict[str, float]:
    """Each random order is used in all its rotations, forwards and backwards.

    So everyone joins in each place equally often, and as often before any other as after it. All
    those orders together pass through fewer than size² groups.
    """
    size = len(members)
    rings = [chance.sample(members, size) for _ in range(math.ceil(SAMPLED_GROUPS / size**2))]
    orders = [ring[first:] + ring[:first] for ring in rings for first in range(size)]
    orders += [order[::-1] for order in orders]
    values = dict.fromkeys(members, 0.0)
    for order in orders:
        for place, member in enumerate(order):
            before = frozenset(order[:place])
            values[member] += (worth(before | {member}) - worth(before)) / len(orders)
    return values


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


@dataclass(frozen=True, slots=True)
class Share:
    transfer_price: Decimal
    won_price: Decimal  # Of its winning bids, or its transfer price if it keeps its offer.
    gain: Decimal

    @property
    def net_payment(self) -> Decimal:
        """What the carrier receives; if negative, what it pays."""
        return self.won_price - self.transfer_price + self.gain


@dataclass(frozen=True, slots=True)
class Settlement:
    saving: Decimal
    shares: dict[str, Share]
    better_alone: tuple[Group, ...]  # Estimated to save more on their own than they gain here.


def settle(
    offers: Sequence[Offer], bids: Iterable[Bid], award: Award, rule: SharingRule, *, seed: int = 0
) -> Settlement:
    """Nobody's gain is negative, and the payments add up to exactly zero."""
    names = sorted(offer.bidder for offer in offers)
    transfer = {offer.bidder: _in_cents(offer.transfer_price) for offer in offers}
    won = _won_prices(names, transfer, award)
    saving = sum((transfer[name] - won[name] for name in names), 0 * CENT)
    gains, better_alone = dict.fromkeys(names, 0 * CENT), tuple[Group, ...]()
    if saving:
        worth = GroupSavings(offers, bids, award)
        if rule == SharingRule.SHAPLEY:
            gains = apportion(saving, shapley_values(names, worth, seed))
        else:
            gains = apportion(saving, {name: float(transfer[name] + won[name]) for name in names})
        better_alone = _better_alone(names, worth, gains)
    each = {name: Share(transfer[name], won[name], gains[name]) for name in names}
    return Settlement(saving, each, better_alone)


def apportion(amount: Decimal, weights: Mapping[str, float]) -> dict[str, Decimal]:
    """Split an amount in whole cents. The cents left over go to the largest remainders."""
    return {name: cents * CENT for name, cents in shares(int(amount / CENT), weights).items()}


def _in_cents(amount: float) -> Decimal:
    return Decimal(str(amount)).quantize(CENT, ROUND_HALF_UP)


def _won_prices(
    names: Sequence[str], transfer: Mapping[str, Decimal], award: Award
) -> dict[str, Decimal]:
    won = {
        name: transfer[name]
        if name in award.keeping
        else _in_cents(math.fsum(bid.price for bid in award.winners if bid.bidder == name))
        for name in names
    }
    # Rounding can turn a saving of a fraction of a cent into a loss. The largest winner bears it.
    if (loss := sum(won.values()) - sum(transfer.values())) > 0:
        won[max((name for name in names if name not in award.keeping), key=won.__getitem__)] -= loss
    return won


def _better_alone(
    names: Sequence[str], worth: GroupSavings, gains: Mapping[str, Decimal]
) -> tuple[Group, ...]:
    """In a large coalition only the pairs are tried, and the groups that lack one member."""
    sizes = range(2, len(names)) if len(names) <= MOST_FOR_EXACT else (2, len(names) - 1)
    groups = (frozenset(group) for size in sizes for group in combinations(names, size))
    return tuple(
        group
        for group in groups
        if worth(group) > sum(gains[name] + CENT for name in group)  # Each may be a cent short.
    )
