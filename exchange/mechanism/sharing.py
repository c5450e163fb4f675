"""Sharing the saving, to the cent."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from itertools import combinations

from planning.tables.cents import CENT, shares

from .groups import Group, GroupSavings
from .messages import Award, Bid, Offer, SharingRule
from .shapley import MOST_FOR_EXACT, shapley_values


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
