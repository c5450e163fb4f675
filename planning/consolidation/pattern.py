"""Fitting a corridor's arrival pattern to its past orders."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple, TypeVar
from zoneinfo import ZoneInfo

from django.db.models.functions import Coalesce
from django.utils import timezone

from planning.network.models import Location, Request, Status
from planning.solvers.consolidation.problem import (
    MAX_RELEASE_DAYS,
    MAX_WINDOW_DAYS,
    Arrivals,
    BadProblem,
)
from planning.tables.requests import RequestRow

from . import dates
from .inputs import Schedule

Key = TypeVar("Key", int, str)
Entered = tuple[RequestRow, date | None]  # With the day on which it was stored, if it was.
WEEKS, MIN_REQUESTS, MIN_DAYS = 12, 10, 7
STEPS = 1000  # Shares come in tenths of a percent, so that they can be typed.
# A terminal that has had no container yet may still get one.
UNSEEN = 0.5


class Booking(NamedTuple):
    day: date
    terminal: str
    release_days: int
    window_days: int


def fit(
    origin: Location,
    terminals: Sequence[Location],
    schedule: Schedule,
    rows: Iterable[RequestRow] | None = None,
) -> tuple[Arrivals, dict[str, float]]:
    """The pattern, and each terminal's share by its code: from `rows`, or from recent orders."""
    lanes = {(origin.code, place.code) for place in terminals}
    entries = _recent(origin) if rows is None else ((row, None) for row in rows)
    ours = (entry for entry in entries if (entry[0].origin, entry[0].destination) in lanes)
    past = list(_bookings(ours, schedule, origin.zone))
    by_day = Counter(booking.day for booking in past)
    span = (max(by_day) - min(by_day)).days + 1 if past else 0
    if len(past) < MIN_REQUESTS or span < MIN_DAYS:
        source = f"The last {WEEKS} weeks have" if rows is None else "The file has"
        raise BadProblem(
            "fit",
            f"Fitting needs {MIN_REQUESTS} past orders over at least {MIN_DAYS} days. {source} "
            f"{len(past)} over {span}, from {origin.label} to these terminals.",
        )
    weekdays = {day.weekday() for day in by_day}
    days = (min(by_day) + timedelta(days=number) for number in range(span))
    arrivals = Arrivals.of(
        in_shares(Counter(by_day[day] for day in days if day.weekday() in weekdays)),
        in_shares(Counter(booking.release_days for booking in past)),
        in_shares(Counter(booking.window_days for booking in past)),
        weekdays,
    )
    seen = Counter(booking.terminal for booking in past)
    return arrivals, in_shares({place.code: seen[place.code] or UNSEEN for place in terminals})


def in_shares(amounts: Mapping[Key, float]) -> dict[Key, float]:
    """Rounded so that they still add up to 1."""
    total, so_far, given, shares = sum(amounts.values()), 0.0, 0, {}
    for key, amount in sorted(amounts.items()):
        so_far += amount
        steps = round(STEPS * so_far / total) - given
        shares[key], given = steps / STEPS, given + steps
    return shares


def _recent(origin: Location) -> Iterator[Entered]:
    requests = (
        Request.with_places().filter(origin=origin, is_split=False).exclude(status=Status.CANCELLED)
    )
    dated = requests.alias(since=Coalesce("ready", "created_at"))
    for request in dated.filter(since__gte=timezone.now() - timedelta(weeks=WEEKS)):
        yield request.to_row(), timezone.localdate(request.created_at, origin.zone)


def _bookings(entries: Iterable[Entered], schedule: Schedule, zone: ZoneInfo) -> Iterator[Booking]:
    """An order that was entered after it was ready counts as booked on the day it was ready."""
    today = timezone.localdate(timezone=zone)
    for row, entered in entries:
        first = dates.first_day(row, schedule, zone) or entered or today
        last = dates.last_day(row, schedule, zone)
        release = min(max((first - (entered or first)).days, 0), MAX_RELEASE_DAYS)
        window = min((last - first).days, MAX_WINDOW_DAYS) if last else MAX_WINDOW_DAYS
        booked = first - timedelta(days=release)
        # Today is not over, and what no departure could suit was never the corridor's.
        if booked < today and window >= 0:
            yield Booking(booked, row.destination, release, window)
