"""What was promised when work was booked, against what came of it."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from itertools import pairwise
from math import sqrt
from statistics import fmean, median
from typing import NamedTuple

from planning.carriers.scoping import current_carrier
from planning.door_to_door.models import Shipment, Stage
from planning.network.models import EventKind, Fulfilment, Request, RequestEvent
from planning.runs import clock
from planning.tables.times import day_bounds

from .reports import Period

CHANCES = (0, 0.7, 0.8, 0.9, 0.95, 0.99, 1)
MINUTES = (-60, -15, 15, 30, 60, 120)


@dataclass(frozen=True, slots=True)
class Band:
    least: float
    most: float
    shipments: int
    promised: float
    achieved: float
    spread: float  # Twice the standard error. A smaller gap may be luck.

    @property
    def is_off(self) -> bool:
        return abs(self.achieved - self.promised) > self.spread


class Span(NamedTuple):
    after: int | None  # Minutes later than expected. Below zero: earlier.
    until: int | None
    deliveries: int
    share: float


class Promises(NamedTuple):
    door_to_door: list[Band]
    routes: list[Span]
    median_minutes_late: float | None


def of(period: Period) -> Promises:
    zone = current_carrier().zone
    days = (min(max(day, date(1970, 1, 2)), date(9000, 1, 1)) for day in period)
    span = day_bounds(next(days), zone)[0], day_bounds(next(days), zone)[1]
    late = _minutes_late(span)
    spans = [
        (
            after,
            until,
            sum((after is None or m > after) and (until is None or m <= until) for m in late),
        )
        for after, until in pairwise((None, *MINUTES, None))
    ]
    routes = [Span(*each, each[2] / len(late)) for each in spans if late]
    return Promises(_bands(span), routes, median(late) if late else None)


def _bands(span: tuple[datetime, datetime]) -> list[Band]:
    """By when they were due, so that one that is overdue counts though it has not arrived."""
    due = Shipment.objects.filter(request__due__range=span, request__due__lt=clock.now())
    due = due.exclude(promised=None).exclude(stage=Stage.CANCELLED)
    rows = due.values_list("promised", "request__due", "request__delivered_at")
    outcomes = [(chance or 0, bool(at and due and at <= due)) for chance, due, at in rows]
    bands = []
    for least, most in pairwise(CHANCES):
        if own := [each for each in outcomes if (least < each[0] or not least) and each[0] <= most]:
            chances, kept = zip(*own, strict=True)
            spread = 2 * sqrt(sum(chance * (1 - chance) for chance in chances)) / len(own)
            bands.append(Band(least, most, len(own), fmean(chances), fmean(kept), spread))
    return bands


def _minutes_late(span: tuple[datetime, datetime]) -> list[float]:
    """Of each delivery by an own vehicle, against the time expected when it was last planned."""
    own = Request.objects.filter(
        delivered_at__range=span, fulfilment=Fulfilment.OWN_FLEET, is_split=False
    )
    plans = RequestEvent.objects.filter(request__in=own, kind=EventKind.PLANNED)
    rows = plans.values_list("request", "data__expected_delivery", "request__delivered_at")
    last = {pk: (expected, at) for pk, expected, at in rows}
    return [
        (at - datetime.fromisoformat(expected)) / timedelta(minutes=1)
        for expected, at in last.values()
        if expected and at
    ]
