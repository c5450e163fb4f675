"""The one way out of a carrier. A message is stored as a disclosure, and read from there."""

from collections.abc import Iterator
from typing import Any, TypeVar
from uuid import UUID

import msgspec
from django.utils import timezone
from django_scopes import scopes_disabled

from .models import Carrier, Disclosure

Message = TypeVar("Message")


def send(topic: UUID, kind: str, message: Any, summary: str, to: Carrier | str) -> UUID:
    """From the carrier in scope, to one other carrier, or to whoever the text names."""
    return Disclosure.objects.create(
        topic=topic,
        kind=kind,
        recipient=str(to),
        addressee=to.pk if isinstance(to, Carrier) else None,
        summary=summary[:300],
        content=msgspec.to_builtins(message),
    ).pk


def take_back(disclosure_id: UUID) -> None:
    Disclosure.objects.filter(pk=disclosure_id).update(withdrawn_at=timezone.now())


def standing(
    topic: UUID, kind: str, shape: type[Message], most: int | None = None, **only: object
) -> Iterator[tuple[UUID, Message]]:
    """Each with its sender, the latest first."""
    with scopes_disabled():
        found = Disclosure.objects.filter(topic=topic, kind=kind, withdrawn_at=None, **only)
        rows = list(found.values_list("carrier", "content")[:most])
    return ((sender, msgspec.convert(content, shape)) for sender, content in rows)
