"""Who is behind the change that is being made, for the records that it leaves."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple

from django.db import models

from .scoping import current_carrier


class Source(models.TextChoices):
    DISPATCHER = "dispatcher"
    DRIVER = "driver"
    API = "api"
    PLANNER = "planner"
    PARTNER = "partner"
    MIGRATION = "migration"


class Actor(NamedTuple):
    source: Source
    name: str = ""
    sees_prices: bool = True


GROUPAGE = Actor(Source.PLANNER)
_acting: ContextVar[tuple[object, Actor]] = ContextVar("acting", default=(None, GROUPAGE))


@contextmanager
def acting_as(source: Source, name: str = "", sees_prices: bool = True) -> Iterator[None]:
    token = _acting.set((current_carrier().pk, Actor(source, name, sees_prices)))
    try:
        yield
    finally:
        _acting.reset(token)


def current_actor() -> Actor:
    """One user's click can settle a round for all, and other carriers must not learn whose."""
    carrier_id, actor = _acting.get()
    return actor if carrier_id == current_carrier().pk else GROUPAGE
