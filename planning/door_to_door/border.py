"""The one way out of a carrier. A message is stored as a disclosure, and read from there."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import TypeVar
from uuid import UUID

import msgspec
from django_scopes import scopes_disabled

from planning.carriers.models import Carrier, Disclosure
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
    return Disclosure.objects.create(
        topic=topic,
        kind=type(message).__name__.lower(),
        recipient=to.name,
        addressee=to.pk,
        summary=f"Door to door: {summary}"[:300],
        content=msgspec.to_builtins(message),
    ).pk


def received(topic: UUID, shape: type[Message], sender: Carrier | None = None) -> Message | None:
    """The latest such message to the carrier in scope."""
    filters = {"carrier": sender} if sender else {}
    return _latest(topic, shape, addressee=current_carrier().pk, **filters)


def sent(topic: UUID, shape: type[Message], to: Carrier) -> Message | None:
    return _latest(topic, shape, addressee=to.pk, carrier=current_carrier())


def _latest(topic: UUID, shape: type[Message], **filters: object) -> Message | None:
    with scopes_disabled():
        found = Disclosure.objects.filter(
            topic=topic, kind=shape.__name__.lower(), **filters
        ).first()
    return msgspec.convert(found.content, shape) if found else None
