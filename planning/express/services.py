"""Gathering the orders of a batch, and starting its run."""

from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from decimal import Decimal

from django.contrib.auth.models import User
from django.db.models import Max, Min, Q, QuerySet
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier
from planning.formats import counted, moment
from planning.network.bulk import rows_of
from planning.network.models import Location, Request, Service
from planning.orders.assignment import waiting_for
from planning.runs import clock
from planning.runs import services as runs
from planning.runs.models import Run
from planning.tables.requests import RequestRow

from .batch import Shipment
from .inputs import PLANNER_KEY, Batch, Options
from .models import Stranded

MAX_SHIPMENTS = 30_000
EPOCH = datetime.fromtimestamp(0, UTC)
USUAL_REACH = timedelta(hours=24)
SHIPMENT_COLUMNS = "reference", "origin", "destination", "ready", "due", "weight_kg", "volume_m3"


def candidates(network: str | None) -> QuerySet[Request]:
    """Open orders between places that the network serves."""
    services = Service.objects.all() if network is None else Service.objects.filter(network=network)
    served = Location.objects.filter(
        Q(pk__in=services.values("origin")) | Q(pk__in=services.values("destination"))
    )
    return waiting_for(PLANNER_KEY).filter(origin__in=served, destination__in=served)


def usual_until(network: str | None) -> datetime:
    """A day's worth of the work to come or, if all of it is past, the whole of that."""
    now, waiting = timezone.now().replace(second=0, microsecond=0), candidates(network)
    current = waiting.exclude(due__lt=now)
    if current.exists():
        return max(now, current.aggregate(first=Min("ready"))["first"] or now) + USUAL_REACH
    last: datetime | None = waiting.aggregate(last=Max("ready"))["last"]
    return last or now + USUAL_REACH


def shipment_of(
    row: RequestRow, not_before: datetime | None, stranded: Stranded | None = None
) -> Shipment:
    ready = max(filter(None, (stranded.ready if stranded else row.ready, not_before, EPOCH)))
    return Shipment(
        row.reference,
        stranded.place.code if stranded else row.origin,
        row.destination,
        ready,
        row.due,
        row.weight_kg or Decimal(0),
        row.volume_m3 or Decimal(0),
        tuple(stranded.passed) if stranded else (),
    )


def stranded_shipments(stranded: QuerySet[Stranded], not_before: datetime | None) -> list[Shipment]:
    found = stranded.select_related("place", "request__origin", "request__destination")
    return [
        shipment_of(e.request.to_row(), not_before, e) for e in found.order_by("request__reference")
    ]


def start_batch(
    by: User | None, options: Options, until: datetime | None = None, seed: int = 0
) -> Run:
    until, now = until or usual_until(options.network), timezone.now().replace(microsecond=0)
    if not 1970 < until.year < 2199:
        raise Refused("Choose a time between the years 1971 and 2198.")
    # A time in the past asks for a what-if, unless the period has work that can still be done.
    is_current = until >= now or _has_current_work(options.network, until, now)
    not_before = _first_departure(options) if is_current else None
    is_ready = Q(ready__lte=until) | Q(ready=None) if until >= now else Q(ready__lte=until)
    rows = list(rows_of(candidates(options.network).filter(is_ready)[: MAX_SHIPMENTS + 1]))
    if len(rows) > MAX_SHIPMENTS:
        raise Refused(f"A batch holds up to {MAX_SHIPMENTS:,} orders. Choose an earlier time.")
    stranded = stranded_shipments(Stranded.objects.filter(ready__lte=until), not_before)
    if not rows and not stranded:
        raise Refused(f"No open order between the network's places is ready by {moment(until)}.")
    shipments = [*(shipment_of(row, not_before) for row in rows), *stranded]
    shipments.sort(key=lambda shipment: shipment.reference)
    carrier = current_carrier()
    frozen = Batch(tuple(shipments), not_before, _references(stranded), options, carrier.currency)
    return runs.start(
        PLANNER_KEY, f"Express batch until {moment(until, carrier.zone)}", frozen, seed, by
    )


def replan(stranded: QuerySet[Stranded], options: Options, service: str, by: User | None) -> Run:
    not_before, currency = _first_departure(options), current_carrier().currency
    shipments = stranded_shipments(stranded, not_before)
    frozen = Batch(
        tuple(shipments), not_before, _references(shipments), options, currency, is_repair=True
    )
    title = f"New routes for {counted(len(shipments), 'order')} of {service}"
    return runs.start(PLANNER_KEY, title, frozen, 0, by)


def _has_current_work(network: str | None, until: datetime, now: datetime) -> bool:
    ready = candidates(network).filter(ready__lte=until)
    return ready.filter(due__gt=now).exists() or Stranded.objects.filter(ready__lte=until).exists()


def _first_departure(options: Options) -> datetime:
    """What leaves sooner would be gone before the plan is found and accepted."""
    search = timedelta(seconds=options.seconds if options.iterations is None else 0)
    return (timezone.now() + search + clock.TIME_TO_ACCEPT).replace(second=0, microsecond=0)


def _references(shipments: Iterable[Shipment]) -> frozenset[str]:
    return frozenset(shipment.reference for shipment in shipments)
