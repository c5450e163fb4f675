"""What is bought for one order: space on departures, subcontractors, partners and rescues."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from uuid import UUID

from django.db.models import F, QuerySet

from planning.accounts import ledger
from planning.accounts.ledger import Entry
from planning.accounts.models import Charge, Kind
from planning.dispatch.fleet import date_of
from planning.dispatch.models import Order
from planning.door_to_door.advice import Move, Way
from planning.door_to_door.models import Shipment, Stage
from planning.express.models import Stranded
from planning.network.models import Leg, Location, Movement, Request
from planning.tables import emissions
from planning.tables.cents import to_cents
from planning.tables.globe import Point

KINDS = Kind.DEPARTURE, Kind.SUBCONTRACT, Kind.PARTNER, Kind.RESCUE, Kind.EXPECTED


def grams_by(mode: str, origin: Point, destination: Point, kg: Decimal | None) -> int | None:
    """By the default factor, for a carrier that has stated none."""
    return emissions.per_tonne(mode, origin, destination).grams(kg / 1000 if kg else None)


def subcontracted(request: Request, source: UUID, firm: str, price: Decimal) -> Entry:
    day = date_of(request.ready or request.due or request.created_at)
    grams = grams_by("road", request.origin, request.destination, request.weight_kg)
    return Entry(source, request.pk, Kind.SUBCONTRACT, firm, day, to_cents(price), grams, True)


def post(requests: Iterable[UUID]) -> set[UUID]:
    """As they stand. Returns the orders whose charges have changed."""
    changed = set()
    for ids in ledger.batches(requests):
        entries = list(_departures(Leg.objects.filter(request__in=ids)))
        orders = Order.objects.filter(request__in=ids, is_cancelled=False)
        for o in orders.select_related("subcontractor", "request__origin", "request__destination"):
            entries.append(subcontracted(o.request, o.pk, str(o.subcontractor or ""), o.price))
        for shipment in Shipment.with_places().filter(request__in=ids):
            if shipment.journey == shipment.request.commitment:
                entries += _beyond_the_timetable(shipment, entries)
        for each in Stranded.objects.filter(request__in=ids):
            day = date_of(each.ready)
            entries.append(Entry(each.pk, each.request_id, Kind.EXPECTED, "", day, None, None))
        # A plan from before orders were kept is itself the source of what it subcontracted.
        of_old_plans = Request.objects.filter(pk__in=ids).exclude(commitment=None)
        present = Charge.standing().filter(request__in=ids, kind__in=KINDS)
        present = present.exclude(request__in=of_old_plans, source=F("request__commitment"))
        changed |= ledger.post(present, entries)
    return changed


def _departures(legs: QuerySet[Leg]) -> Iterator[Entry]:
    names = "movement", "request", "fare", "weight_kg", "co2e_kg_per_tonne", "is_default_factor"
    if not (found := list(legs.values_list(*names))):
        return
    movements = Movement.objects.filter(pk__in=legs.values("movement")).order_by()
    when = {
        pk: (s, date_of(at)) for pk, s, at in movements.values_list("pk", "service", "scheduled")
    }
    for movement, request, fare, kg, factor, is_default in found:
        cents = None if fare is None else to_cents(fare)
        grams = emissions.Factor(factor).grams(kg / 1000 if kg else None)
        yield Entry(movement, request, Kind.DEPARTURE, *when[movement], cents, grams, is_default)


def _beyond_the_timetable(shipment: Shipment, booked: list[Entry]) -> list[Entry]:
    """Hand-overs and rescues, and what the options expect of the way that is not yet booked."""
    request, move, entries = shipment.request, shipment.move, []
    by_kind: dict[Kind, list[Move]] = defaultdict(list)
    for each in (each for each in shipment.moves if each.way != Way.DEPARTURE):
        by_kind[Kind.PARTNER if each.way == Way.PARTNER else Kind.RESCUE].append(each)
    for kind, (first, *later) in by_kind.items():
        start = Location.objects.filter(code=first.origin).first() or request.origin
        grams = round(1000 * first.co2_kg) or grams_by(
            "road", start, request.destination, request.weight_kg
        )
        cents = sum(to_cents(each.price) for each in (first, *later))
        what = kind, first.name, date_of(first.departure)
        entries.append(Entry(shipment.pk, request.pk, *what, cents, grams, True))
    rest = Entry(shipment.pk, request.pk, Kind.EXPECTED, "", date_of(shipment.ready), None, None)
    if shipment.stage == Stage.WAITING and not request.failed:
        entries.append(rest)
    elif move and move.way == Way.DEPARTURE and move.destination != request.destination.code:
        own = [e.grams for e in booked if e.request_id == request.pk and e.name == move.name]
        grams = max(0, round(1000 * move.co2_kg) - own[-1]) if own and own[-1] is not None else None
        cents = to_cents(move.expected_cost) - to_cents(move.price)
        entries.append(rest._replace(cents=cents, grams=grams, is_default=True))
    return entries
