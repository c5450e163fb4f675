"""Posting and voiding charges."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from decimal import Decimal
from itertools import islice
from statistics import fmean
from typing import NamedTuple, TypeVar
from uuid import UUID

from django.db.models import QuerySet

from planning.network import sql
from planning.network.models import Request
from planning.runs import clock
from planning.tables.cents import shares

from .models import Charge

T = TypeVar("T")
BATCH = 2000
LOADS = ("weight_kg", "pallets", "loading_metres", "volume_m3")
LEAST_KM = 1.0  # So that a job across the yard bears something.
Load = tuple[Decimal | None, ...]


class Entry(NamedTuple):
    source: UUID
    request_id: UUID | None
    kind: str
    name: str
    day: date
    cents: int | None
    grams: int | None
    is_default: bool = False
    km: float = 0


def batches(items: Iterable[T]) -> Iterator[list[T]]:
    rest = iter(items)
    while batch := list(islice(rest, BATCH)):
        yield batch


def post(present: QuerySet[Charge], entries: Iterable[Entry], is_spent: bool = False) -> set[UUID]:
    """The entries take the place of those standing charges, but what is spent has to be replaced.

    Returns the orders whose charges have changed.
    """
    found = present.values_list("pk", "order", "is_spent", *Entry._fields)
    old = {row[3:6]: row for row in found}
    new, void = [], []
    for entry in entries:
        was = old.pop(entry[:3], None)
        if was is None or was[3:] != entry:
            new.append({**entry._asdict(), "is_spent": is_spent or bool(was and was[2])})
            void += [was] * bool(was)
    void += (row for row in old.values() if not row[2])
    for batch in batches(row[0] for row in void):
        Charge.objects.filter(pk__in=batch).update(voided_at=clock.now(), earned_cents=None)
    orders = orders_of({row["request_id"] for row in new} - {None})
    sql.insert(Charge, [row | {"order_id": orders.get(row["request_id"])} for row in new])
    return {*orders.values(), *(row[1] for row in void if row[1])}


def orders_of(requests: Iterable[UUID]) -> dict[UUID, UUID]:
    found = (Request.objects.filter(pk__in=batch).order_by() for batch in batches(requests))
    return {pk: parent or pk for own in found for pk, parent in own.values_list("pk", "parent")}


def loads_of(requests: Iterable[UUID]) -> dict[UUID, Load]:
    found = (Request.objects.filter(pk__in=batch).order_by() for batch in batches(requests))
    return {row[0]: row[1:] for own in found for row in own.values_list("pk", *LOADS)}


def weights(km: Mapping[UUID, float], loads: Mapping[UUID, Load]) -> dict[UUID, float]:
    """Distance times load, in the measure that most of them state. A blank counts as the mean."""
    stated = [
        {pk: float(loads[pk][at] or 0) for pk in km if pk in loads and loads[pk][at]}
        for at in range(len(LOADS))
    ]
    best = max(stated, key=len)
    usual = fmean(best.values()) if best else 1.0
    return {pk: max(own, LEAST_KM) * best.get(pk, usual) for pk, own in km.items()}


def parts(total: int | None, by: Mapping[T, float]) -> Mapping[T, int | None]:
    return dict.fromkeys(by) if total is None or not by else shares(total, by)
