"""What carriers send in a round, and how the agent reads it."""

from enum import StrEnum
from typing import Any, TypeVar
from uuid import UUID

from planning.carriers import border
from planning.carriers.models import Carrier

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


def send(round: Round, kind: Kind, message: Any, summary: str, to: Carrier | str = "") -> UUID:
    """To the agent, unless `to` says otherwise."""
    agent = f"The agent of {round.coalition}"
    return border.send(round.pk, kind, message, f"{round}: {summary}", to or agent)


def received(round: Round, kind: Kind, shape: type[Message]) -> list[tuple[str, Message]]:
    """Each message of a kind with its sender, oldest first."""
    return [(str(sender), each) for sender, each in border.standing(round.pk, kind, shape)][::-1]


def offers(round: Round) -> list[Offer]:
    terms = dict(received(round, Kind.TERMS, Terms))
    return [
        Offer(
            seat.bidder,
            frozenset(seat.lots),
            float(terms[seat.bidder].transfer_price),
            terms[seat.bidder].vehicles,
            frozenset(seat.barred),
        )
        for seat in round.participants()
    ]


def bids(round: Round) -> list[Bid]:
    return [bid for _, batch in received(round, Kind.BIDS, list[Bid]) for bid in batch]
