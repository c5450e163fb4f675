"""The ledger follows the planners, in the transaction in which they accept or change a plan."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet
from django.db.models.signals import post_save

from exchange.models import Round
from exchange.settlement import round_settled
from planning.carriers.scoping import gathering
from planning.consolidation.models import Sailing
from planning.dispatch.fleet import Unit
from planning.dispatch.signals import routes_changed, shift_ending
from planning.door_to_door.models import Shipment
from planning.fleet import days
from planning.fleet.availability import route_id
from planning.fleet.outlook import ENDS_A_STOP
from planning.fleet.results import PlannedRoute
from planning.fleet.signals import routes_booked
from planning.network import sql
from planning.network.models import (
    Account,
    Customer,
    Distance,
    Fulfilment,
    Location,
    Rate,
    Record,
    Request,
    RequestEvent,
    Status,
    Surcharge,
    Vehicle,
)
from planning.network.models import EventKind as Event
from planning.network.signals import events_recorded, requests_stored, space_freed, work_changed
from planning.orders.timeline import Timeline
from planning.scheduled.space import ENDS_THE_PLAN
from planning.solvers.routing.plan import Action
from planning.tables.requests import RequestRow

from . import ledger, sums
from .costs import bought, routes, sailings, settlements
from .models import Charge, Kind
from .sums import Depth

SETTLES_AFTER = timedelta(days=62)
CHANGES_NOTHING = (Event.NOTE, Event.DEPARTED, Event.ARRIVED, Event.DELAYED, Event.AFFECTED)
BEGINS_AN_ATTEMPT = (Event.PLANNED, Event.SUBCONTRACTED, Event.HANDED_OVER, Event.TAKEN_OVER)
REPORTS = (*ENDS_A_STOP, Event.CORRECTED)


class Changes:
    """What to look at again before the transaction ends. Looking twice does no harm."""

    def __init__(self) -> None:
        self.routes: set[UUID] = set()
        self.sailings: set[UUID] = set()
        self.bought: set[UUID] = set()  # These two have orders.
        self.reported: set[UUID] = set()
        self.orders: dict[UUID, Depth] = {}

    def note(self, orders: Iterable[UUID], depth: Depth = Depth.COSTS) -> None:
        self.orders |= {pk: max(depth, self.orders.get(pk, depth)) for pk in orders}

    def finish(self) -> None:
        if self.routes:
            self.note(routes.post_from_tours(self.routes))
        self.note(sailings.post(self.sailings))
        self.note(bought.post(self.bought))
        routes.time_by_reports(self.reported)
        sums.update(self.orders)


def connect() -> None:
    events_recorded.connect(_follow_events)
    routes_booked.connect(_post_routes)
    routes_changed.connect(_follow_routes)
    shift_ending.connect(_end_shift)
    space_freed.connect(_follow_space)
    round_settled.connect(_post_round)
    requests_stored.connect(_price_rows)
    work_changed.connect(_follow_vehicles, Vehicle)
    for model in (Rate, Surcharge, Customer):
        work_changed.connect(_follow_rates, model)
    for other in (Location, Distance):
        work_changed.connect(_follow_places, other)
    for saved in (Request, Shipment, Sailing):
        post_save.connect(_follow_saved, saved)


def _follow_events(kind: str, requests: QuerySet[Request], **_: Any) -> None:
    if kind in CHANGES_NOTHING:
        return
    found = list(requests.order_by().values_list("pk", "parent", "fulfilment"))
    own = {pk for pk, _, means in found if means == Fulfilment.OWN_FLEET}
    with gathering(Changes) as changes:
        if kind in ENDS_THE_PLAN:
            _keep_what_was_tried(requests)
            orders, toured = routes.take_off(requests)
            changes.note(orders)
            changes.routes |= toured
        if kind in REPORTS:
            changes.reported |= own
        changes.bought |= {pk for pk, *_ in found if pk not in own or kind not in REPORTS}
        depth = Depth.INCIDENTS if kind in REPORTS else Depth.COSTS
        changes.note((parent or pk for pk, parent, _ in found), depth)


def _keep_what_was_tried(requests: QuerySet[Request]) -> None:
    """A failed delivery has cost all that it was planned at, and a failed pickup our own trip."""
    failures = RequestEvent.objects.filter(request__in=requests, kind=Event.ATTEMPT_FAILED)
    tried = Request.objects.filter(pk__in=failures.values("request"))
    for pk, timeline in Timeline.of_each(tried).items():
        last = timeline.last(Event.ATTEMPT_FAILED, *BEGINS_AN_ATTEMPT)
        if last and last.kind == Event.ATTEMPT_FAILED:
            charges = Charge.standing().filter(request=pk).exclude(kind=Kind.EXPECTED)
            if last.details.action == Action.PICKUP:
                charges = charges.filter(kind=Kind.ROUTE)
            charges.exclude(kind=Kind.DEPARTURE).update(is_spent=True)  # Its booking stays itself.


def _post_routes(
    commitment: UUID, vehicles: Mapping[str, Any], **signal: Sequence[PlannedRoute]
) -> None:
    fleet = {str(v.pk): v for v in Vehicle.with_places().filter(pk__in=vehicles.values())}
    driven = []
    for route in signal["routes"]:
        vehicle = fleet[str(vehicles[route.vehicle])]
        pk = route_id(commitment, vehicle.pk, route)
        driven.append(routes.Driven(pk, route, vehicle, vehicle, route.references))
    with gathering(Changes) as changes:
        changes.note(routes.post(driven))


def _follow_routes(ids: Collection[UUID | None], **_: Any) -> None:
    with gathering(Changes) as changes:
        changes.routes.update(filter(None, ids))


def _end_shift(unit: Unit, **_: Any) -> None:
    routes.end_shift(unit)


def _follow_space(request_ids: set[UUID], **_: Any) -> None:
    with gathering(Changes) as changes:
        changes.bought |= request_ids


def _post_round(round: Round, **_: Any) -> None:
    with gathering(Changes) as changes:
        changes.note(settlements.post(round))


def _follow_vehicles(**_: Any) -> None:
    routes.follow_names()
    with gathering(Changes) as changes:
        changes.note(routes.follow_fuel())


def _follow_saved(instance: Request | Shipment | Sailing, **_: Any) -> None:
    if isinstance(instance, Request):
        price_anew(Request.objects.filter(pk=instance.pk))
        return
    with gathering(Changes) as changes:
        if isinstance(instance, Shipment):
            changes.bought.add(instance.request_id)
        else:
            changes.sailings.add(instance.pk)


def _price_rows(rows: Sequence[RequestRow], **_: Any) -> None:
    if (
        Rate.objects.exists()
        or Account.objects.exists()
        or any(r.revenue is not None for r in rows)
    ):
        for batch in ledger.batches(row.reference for row in rows):
            price_anew(Request.objects.filter(reference__in=sql.among(batch)))


def _unsettled() -> Q:
    """What has been exported keeps its price, and so does what ended long ago."""
    is_recent = Q(account__ended_on=None) | Q(account__ended_on__gte=days.today() - SETTLES_AFTER)
    return Q(is_recent, account__billed_cents=None)


def _follow_rates(sender: type[Record], **_: Any) -> None:
    is_unpriced = Q(account__price_cents=None) if sender is Rate else Q()
    price_anew(Request.objects.filter(_unsettled() | is_unpriced))


def _follow_places(**_: Any) -> None:
    """A postcode or a distance may have changed."""
    if Rate.objects.exists():
        is_open = Q(account__ended_on=None) | Q(account__price_cents=None)
        rated = Request.objects.filter(_unsettled(), is_open, revenue=None)
        price_anew(rated.exclude(status=Status.CANCELLED))


def price_anew(requests: QuerySet[Request]) -> None:
    """With no rates, an open order that states no revenue has nothing to keep an account of."""
    orders = requests.filter(parent=None).order_by()
    if not Rate.objects.exists():
        orders = orders.filter(Q(revenue__isnull=False) | Q(account__isnull=False))
    if ids := list(orders.values_list("pk", flat=True)):
        with gathering(Changes) as changes:
            changes.note(ids, Depth.PRICE)
