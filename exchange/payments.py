"""Who pays whom, for a round or a month. Each carrier is told only its own payments."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise
from random import Random
from typing import NamedTuple

from django.db.models import QuerySet

from planning.carriers.models import Carrier
from planning.carriers.scoping import current_carrier
from planning.fleet import days
from planning.tables.cents import from_cents, to_cents

from .models import Coalition, Phase, Round, Seat, Statement


class Payment(NamedTuple):
    partner: str
    amount: Decimal  # To the carrier in scope. Below zero, it pays.

    @property
    def size(self) -> Decimal:
        return abs(self.amount)


def of(rounds: QuerySet[Round]) -> list[Payment]:
    """Two carriers settle directly. More pay in a ring, each to the next.

    Paid directly, an amount would often be a partner's whole balance. In the ring, each amount is
    the debt so far plus one secret sum, which comes back to the first.
    """
    seats = Seat.objects.filter(
        round__in=rounds.filter(phase=Phase.SETTLED), net_payment__isnull=False
    )
    net: dict[Carrier, Decimal] = {}
    for seat in seats.select_related("carrier").order_by("carrier_id"):
        net[seat.carrier] = net.get(seat.carrier, Decimal(0)) + (seat.net_payment or 0)
    ring = sorted(filter(net.get, net), key=net.__getitem__)
    amount, found, us = (
        _secret_sum(list(net.values())) if ring[2:] else Decimal(0),
        [],
        current_carrier(),
    )
    for payer, payee in pairwise([*ring, *ring[:1]]):
        amount -= net[payer]
        if amount and us in (payer, payee):
            found.append(
                Payment(payee.name, -amount) if us == payer else Payment(payer.name, amount)
            )
    return found


def _secret_sum(balances: list[Decimal]) -> Decimal:
    """From 10% to 60% of the greatest balance. It follows from them all, and so never changes."""
    chance = Random(repr(list(map(to_cents, balances))))
    return from_cents(round(to_cents(max(map(abs, balances))) * chance.uniform(0.1, 0.6)))


def of_round(round: Round) -> list[Payment]:
    return of(Round.objects.filter(pk=round.pk))


@dataclass(frozen=True, slots=True)
class Month:
    coalition: Coalition
    first: date
    statements: list[Statement]
    payments: list[Payment]

    @classmethod
    def of(cls, coalition: Coalition, day: date) -> "Month":
        """Of the rounds and jobs that were for its days."""
        rounds = coalition.rounds.filter(
            day__year=day.year, day__month=day.month, phase=Phase.SETTLED
        )
        own = (
            Statement.objects.filter(round__in=rounds)
            .select_related("round")
            .order_by("round__day")
        )
        return cls(coalition, day.replace(day=1), list(own.defer("round__pool")), of(rounds))

    @property
    def net_payment(self) -> Decimal:
        return sum((statement.net_payment for statement in self.statements), Decimal("0.00"))

    @property
    def is_final(self) -> bool:
        return self.first < days.today().replace(day=1)
