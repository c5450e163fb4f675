"""The one way out of a carrier. A message is stored as a disclosure, and read from there."""

from enum import StrEnum
from typing import Any, TypeVar
from uuid import UUID

import msgspec
from django.utils import timezone
from django_scopes import scopes_disabled

from planning.carriers.models import Disclosure

from .mechanism.messages import Bid, Offer
from .models.shared import Round
from .wire import Terms

Message = TypeVar("Message")


class Kind(StrEnum):
    LOTS = "lots"
    TERMS = "terms"
    BIDS = "bids"
    TRADING = "trading"
    SAVINGS = "savings"
    CONSIGNMENTS = "consignments"
    MILESTONE = "milestone"
    PROOF = "proof"


def send(round: Round, kind: Kind, message: Any, summary: str, to: object = None) -> UUID:
    """From the carrier in scope, to the agent unless `to` says otherwise."""
    return Disclosure.objects.create(
        topic=round.pk,
        kind=kind,
        recipient=str(to or f"The agent of {round.coalition}"),
        summary=f"{round}: {summary}",
        content=msgspec.to_builtins(message),
    ).pk


def take_back(disclosure_id: UUID) -> None:
    Disclosure.objects.filter(pk=disclosure_id).update(withdrawn_at=timezone.now())


@scopes_disabled()
def received(round: Round, kind: Kind, shape: type[Message]) -> list[tuple[str, Message]]:
    """Each message of a kind with its sender, oldest first."""
    standing = Disclosure.objects.filter(topic=round.pk, kind=kind, withdrawn_at=None)
    rows = standing.order_by("created_at").values_list("carrier_id", "content")
    return [(str(sender), msgspec.convert(content, shape)) for sender, content in rows]


def offers(round: Round) -> list[Offer]:
    terms = dict(received(round, Kind.TERMS, Terms))
    return [
        Offer(
            seat.bidder,
            frozenset(seat.lots),
            float(terms[seat.bidder].transfer_price),
            terms[seat.bidder].vehicles,
        )
        for seat in round.participants()
    ]


def bids(round: Round) -> list[Bid]:
    return [bid for _, batch in received(round, Kind.BIDS, list[Bid]) for bid in batch]
