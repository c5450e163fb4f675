"""How punctual a carrier has been, from the actual times of all its orders."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, F, Q, QuerySet, Value
from django.db.models.functions import Coalesce, NullIf, TruncDate

from planning.carriers.scoping import current_carrier
from planning.fleet import days
from planning.network.models import Fulfilment, Request
from planning.tables.times import day_bounds

DEFAULT_DAYS = 28
MAX_DAYS = 3660


@dataclass(frozen=True, slots=True)
class Tally:
    name: Any
    delivered: int
    on_time: int

    @property
    def share(self) -> float | None:
        return self.on_time / self.delivered if self.delivered else None


@dataclass(frozen=True, slots=True)
class Report:
    since: date
    total: Tally
    by_day: list[Tally]
    by_customer: list[Tally]
    by_fulfilment: list[Tally]


def report(period_days: int = DEFAULT_DAYS) -> Report:
    """An order counts on the day of its delivery, if it has a due time."""
    zone, since = current_carrier().zone, days.today() - timedelta(days=period_days - 1)
    judged = Request.orders().filter(delivered_at__gte=day_bounds(since, zone)[0]).exclude(due=None)
    by_day = _tallies(judged, TruncDate("delivered_at", tzinfo=zone))
    total = Tally("", sum(t.delivered for t in by_day), sum(t.on_time for t in by_day))
    by_customer = sorted(_tallies(judged, F("customer")), key=lambda tally: -tally.delivered)
    # A partner's order that was planned outside Groupage has no fulfilment.
    fulfilment = Coalesce(NullIf("fulfilment", Value("")), Value(Fulfilment.OWN_FLEET.value))
    return Report(since, total, by_day, by_customer, _tallies(judged, fulfilment))


def _tallies(requests: QuerySet[Request], group: Any) -> list[Tally]:
    on_time = Count("pk", filter=Q(delivered_at__lte=F("due")))
    groups = requests.annotate(name=group).order_by("name").values_list("name")
    return [Tally(*values) for values in groups.annotate(all=Count("pk"), on_time=on_time)]
