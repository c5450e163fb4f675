"""What partners send each other about an order."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any, TypeVar
from uuid import UUID

from planning.carriers import border
from planning.carriers.models import Carrier
from planning.carriers.scoping import current_carrier
from planning.tables.doors import Door
from planning.tables.requests import FailedAttempt
from planning.tracking.proofs import Receipt

from .queries import Profile


@dataclass(frozen=True, slots=True)
class Question:
    """Where freight must go, and by when. It does not say whose it is or where it starts."""

    latitude: float
    longitude: float
    ready: datetime
    due: datetime
    weight_kg: float


@dataclass(frozen=True, slots=True)
class Profiles:
    """For the deadline asked, and for a few around it, which make the promise curve."""

    by_deadline: dict[datetime, dict[UUID, Profile]]


@dataclass(frozen=True, slots=True)
class Consignment:
    """Goes with the freight when it is handed over."""

    agreement: UUID
    reference: str
    site: str
    latitude: float
    longitude: float
    time_zone: str
    at: datetime
    due: datetime | None
    weight_kg: Decimal | None
    volume_m3: Decimal | None
    pallets: Decimal | None
    skills: tuple[str, ...]
    loading_metres: Decimal | None = None
    un_number: str = ""
    instructions: str = ""
    door: Door = field(default_factory=Door)


@dataclass(frozen=True, slots=True)
class News:
    chance: float | None
    delivered_at: datetime | None
    returned_at: datetime | None = None
    failures: tuple[FailedAttempt, ...] = ()


Message = TypeVar("Message", Question, Profiles, Consignment, News, Receipt)


def send(topic: UUID, message: Message, to: Carrier, summary: str) -> UUID:
    return border.send(topic, _kind(type(message)), message, f"Door to door: {summary}", to)


def received(topic: UUID, shape: type[Message], sender: Carrier | None = None) -> Message | None:
    """The latest such message to the carrier in scope."""
    only = {"carrier": sender} if sender else {}
    return _latest(topic, shape, addressee=current_carrier().pk, **only)


def sent(topic: UUID, shape: type[Message], to: Carrier) -> Message | None:
    return _latest(topic, shape, addressee=to.pk, carrier=current_carrier())


def _kind(shape: type) -> str:
    return shape.__name__.lower()


def _latest(topic: UUID, shape: type[Message], **only: object) -> Message | None:
    return next((each for _, each in border.standing(topic, _kind(shape), shape, 1, **only)), None)


def rows_of_profiles(message: dict[str, Any]) -> list[dict[str, Any]]:
    """For the page of what the carrier has shared."""
    names = "hand over by", "price", "on-time chance", "kg CO₂e"
    return [
        {"deadline": deadline, **dict(zip(names, point, strict=True))}
        for deadline, by_place in message["by_deadline"].items()
        for profile in by_place.values()
        for point in profile
    ]
