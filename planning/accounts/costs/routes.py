"""Own vehicles: each route's cost and CO₂e, shared among the orders that it carries."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import groupby
from typing import Any, NamedTuple
from uuid import UUID

import msgspec
from django.db.models import Q, QuerySet

from planning.accounts import ledger
from planning.accounts.ledger import Entry
from planning.accounts.models import Charge, Haul, Kind
from planning.carriers.scoping import current_carrier
from planning.dispatch.fleet import Unit, date_of, day_of, units_of
from planning.dispatch.models import Call, Tour
from planning.dispatch.tour_routes import as_planned
from planning.fleet.outlook import ENDS_A_STOP
from planning.fleet.results import PlannedRoute
from planning.network import sql
from planning.network.models import IN_HAND, EventKind, Location, Request, Vehicle
from planning.orders.timeline import Timeline
from planning.runs import clock
from planning.solvers.routing.plan import Action
from planning.tables import emissions
from planning.tables.cents import to_cents
from planning.tables.globe import km_between
from planning.tables.vehicles import states_no_cost

MINUTE = timedelta(minutes=1)
OTHER_ATTEMPT = timedelta(hours=12)  # A report so far from a route's times is not of that route.
Riders = dict[UUID, float]  # The km from each order's pickup straight to its delivery.


class Driven(NamedTuple):
    id: UUID
    route: PlannedRoute
    vehicle: Vehicle | None
    terms: Any  # The vehicle, or its row as it was planned with. None: it is not known any more.
    references: Collection[str]


class Stretch(msgspec.Struct, frozen=True):
    km: float
    empty_km: float
    fill: float | None
    minutes: float
    cents: int | None

    @classmethod
    def of(cls, route: PlannedRoute, terms: Any) -> "Stretch":
        """Planning a vehicle with no costs at 1 a km finds short routes, and is no money."""
        cents = None if terms is None or states_no_cost(terms) else to_cents(route.cost)
        return cls(route.km, _empty_km(route), route.fill, route.on_duty / MINUTE, cents)

    def after(self, past: Any, vehicle: Any) -> "Stretch":
        """It goes on with the last working day of the `past`, whose fixed cost is paid."""
        if past is None:
            return self
        old, cents = msgspec.convert(past, Stretch), None
        if old.cents is not None and self.cents is not None:
            cents = old.cents + self.cents - to_cents(vehicle.fixed_cost or 0)
        fill = max((each.fill for each in (old, self) if each.fill is not None), default=None)
        km = old.km + self.km, old.empty_km + self.empty_km
        return Stretch(*km, fill, old.minutes + self.minutes, cents)


def _empty_km(route: PlannedRoute) -> float:
    to_unload = {stop.reference for stop in route.stops if stop.action == Action.DELIVERY}
    aboard = to_unload - {stop.reference for stop in route.stops if stop.action == Action.PICKUP}
    empty = before = 0.0
    for stop in route.stops:
        empty, before = empty + (stop.km - before) * (not aboard), stop.km
        if stop.action == Action.DELIVERY:
            aboard.discard(stop.reference)
        elif stop.reference in to_unload or route.end is None:  # Or the pickup has failed.
            aboard.add(stop.reference)
    return empty + (route.km - before)


def post(routes: Sequence[Driven]) -> set[UUID]:
    """Each function here returns the orders whose charges have changed."""
    stored, hauls = Haul.objects.in_bulk([each.id for each in routes]), []
    references = sql.among(reference for each in routes for reference in each.references)
    found = Request.objects.filter(reference__in=references).order_by()
    ends = found.values_list("reference", "pk", "origin__code", "destination__code")
    requests: dict[str, Any] = {reference: rest for reference, *rest in ends}
    codes = {code for each in routes for code in each.route.path}
    codes |= {code for _, *own in requests.values() for code in own}
    near = Location.objects.filter(code__in=sql.among(codes)).order_by()
    places = {p.code: p for p in near.values_list("code", "latitude", "longitude", named=True)}
    riders: dict[UUID, Riders] = defaultdict(dict)
    for each in routes:
        at = {(s.reference, s.action): places.get(s.location) for s in each.route.stops}
        for reference in filter(requests.__contains__, each.references):
            pk, origin, destination = requests[reference]
            start = at.get((reference, Action.PICKUP)) or places[origin]
            end = at.get((reference, Action.DELIVERY)) or places[destination]
            riders[each.id][pk] = km_between(start, end)
        first = requests.get(each.route.stops[0].reference, [None])[0]
        hauls.append(_haul(each, stored.get(each.id), first))
    Haul.objects.filter(pk__in=stored).delete()
    Haul.objects.bulk_create(hauls)
    return _share(hauls, riders)


def _haul(driven: Driven, old: Haul | None, first: UUID | None) -> Haul:
    route, vehicle, past = driven.route, driven.vehicle, old.past if old else None
    factor = emissions.per_km(driven.terms) if driven.terms else emissions.Factor(None)
    haul = Haul(
        id=driven.id,
        carrier=current_carrier(),
        vehicle=vehicle,
        name=f"{vehicle} #{route.number}" if vehicle else route.name,
        day=day_of(vehicle, route.departure) if vehicle else date_of(route.departure),
        co2e_kg_per_km=factor.kg,
        is_default=factor.is_default,
        past=past,
        first_request=first,
        first_at=route.stops[0].departure,
        last_at=route.stops[-1].departure,
        **msgspec.structs.asdict(Stretch.of(route, driven.terms).after(past, driven.terms)),
    )
    if old and past:
        haul.day, haul.first_request, haul.first_at = old.day, old.first_request, old.first_at
    return haul


def _share(hauls: Sequence[Haul], riders: Mapping[UUID, Riders]) -> set[UUID]:
    """Those whose charges are spent ride too."""
    present = Charge.standing().filter(source__in=[haul.pk for haul in hauls])
    each = {haul.pk: dict(riders.get(haul.pk, {})) for haul in hauls}
    for source, pk, known, is_spent in present.values_list("source", "request", "km", "is_spent"):
        if is_spent or pk in each[source]:
            each[source][pk] = known
    loads, entries = ledger.loads_of({pk for own in each.values() for pk in own}), list[Entry]()
    for haul in hauls:
        km = dict(sorted(each[haul.pk].items()))
        weights = ledger.weights(km, loads)
        cents = ledger.parts(haul.cents, weights)
        grams = ledger.parts(emissions.Factor(haul.co2e_kg_per_km).grams(haul.km), weights)
        what = Kind.ROUTE, haul.name, haul.day
        entries += (
            Entry(haul.pk, pk, *what, cents[pk], grams[pk], haul.is_default, km[pk]) for pk in km
        )
    if unused := [pk for pk, own in each.items() if not own]:
        Haul.objects.filter(pk__in=unused).delete()
    return ledger.post(present, entries)


def _by_route(unit: Unit) -> list[tuple[UUID, list[Call]]]:
    """Stops that were driven out of turn still belong to their own route."""
    calls: dict[UUID, list[Call]] = defaultdict(list)
    for stop in unit.stops:
        if stop.call.route_id:
            calls[stop.call.route_id].append(stop.call)
    return list(calls.items())


def post_from_tours(ids: Collection[UUID]) -> set[UUID]:
    """With the other routes of their tours, since each begins with the way home of the last."""
    tours = Tour.objects.filter(pk__in=Call.objects.filter(route_id__in=ids).values("tour"))
    routes = []
    for unit in units_of(tours, clock.now()):
        own, vehicle = _by_route(unit), unit.tour.vehicle
        for pk, calls in own:
            route = as_planned(unit.tour, calls, goes_home=pk == own[-1][0])
            routes.append(Driven(pk, route, vehicle, vehicle, route.references))
    emptied = list(Haul.objects.filter(pk__in=set(ids) - {each.id for each in routes}))
    for haul in (haul for haul in emptied if haul.past):
        Haul.objects.filter(pk=haul.pk).update(**haul.past)
        haul.refresh_from_db()
    return (post(routes) if routes else set()) | (_share(emptied, {}) if emptied else set())


def take_off(requests: QuerySet[Request]) -> tuple[set[UUID], set[UUID]]:
    """The orders changed, and the routes that are on tours, and so will be timed anew.

    One that is no tour yet is driven as planned, at the cost of those who are left.
    """
    leaving = Charge.standing().filter(request__in=requests, kind=Kind.ROUTE, is_spent=False)
    if not (ids := set(leaving.values_list("source", flat=True))):
        return set(), set()
    on_tours = Call.objects.filter(route_id__in=ids).values_list("route_id", flat=True)
    toured = ids.intersection(on_tours.order_by().distinct())
    hauls = list(Haul.objects.filter(pk__in=ids - toured))
    return _share_again(hauls, ~Q(request__in=requests)), toured


def _share_again(hauls: Sequence[Haul], among: Q) -> set[UUID]:
    if not hauls:
        return set()
    riders: dict[UUID, Riders] = defaultdict(dict)
    staying = Charge.standing().filter(among, source__in=[haul.pk for haul in hauls])
    for source, pk, km in staying.values_list("source", "request", "km"):
        riders[source][pk] = km
    return _share(hauls, riders)


def follow_names() -> None:
    """Or a vehicle that is renamed would be two in the reports."""
    named = Haul.objects.exclude(vehicle=None).values_list("vehicle", "vehicle__name", "name")
    for pk, vehicle, old in list(named.distinct()):
        if old != (new := f"{vehicle} #{old.rpartition(' #')[2]}"):
            hauls = Haul.objects.filter(vehicle=pk, name=old)
            Charge.objects.filter(source__in=hauls.values("pk")).update(name=new)
            hauls.update(name=new)


def follow_fuel() -> set[UUID]:
    """Days that are over keep their factor."""
    changed = []
    for haul in Haul.objects.filter(day__gte=date_of(clock.now())).select_related("vehicle"):
        factor = haul.vehicle and emissions.per_km(haul.vehicle)
        if factor and factor != (haul.co2e_kg_per_km, haul.is_default):
            haul.co2e_kg_per_km, haul.is_default = factor
            haul.save()
            changed.append(haul)
    return _share_again(changed, Q())


def end_shift(unit: Unit) -> None:
    """The unit's stops are about to be cleared. A route that goes on has to remember them."""
    done, vehicle = [stop.call.pk for stop in unit.stops], unit.tour.vehicle
    going_on = set(unit.tour.calls.exclude(pk__in=done).values_list("route_id", flat=True))
    for pk, calls in _by_route(unit):
        driven = Charge.standing().filter(source=pk, request__in=[c.request_id for c in calls])
        driven.update(is_spent=True)
        for haul in Haul.objects.filter(pk=pk) if pk in going_on else ():
            stretch = Stretch.of(as_planned(unit.tour, calls, goes_home=False), vehicle)
            haul.past = msgspec.to_builtins(stretch.after(haul.past, vehicle))
            haul.save()


def time_by_reports(requests: Iterable[UUID]) -> None:
    """Their routes' actual hours. The drives out and home are taken to be as planned."""
    for batch in ledger.batches(requests):
        own = Charge.standing().filter(request__in=batch, kind=Kind.ROUTE)
        riders = Charge.standing().filter(source__in=own.values("source")).order_by("source")
        found = riders.values_list("source", "request", "request__status", "request__failed")
        over, going = {}, []
        for pk, group in groupby(found, lambda row: row[0]):
            rows = list(group)
            if any(status in IN_HAND and not failed for *_, status, failed in rows):
                going.append(pk)
            else:
                over[pk] = [row[1] for row in rows]
        Haul.objects.filter(pk__in=going).exclude(actual_minutes=None).update(actual_minutes=None)
        for haul in Haul.objects.filter(pk__in=over) if over else ():
            haul.actual_minutes = _actual_minutes(haul, over[haul.pk])
            haul.save(update_fields=["actual_minutes"])


def _actual_minutes(haul: Haul, riders: list[UUID]) -> float | None:
    """By the desk's stops. A route that was never on the desk has only its orders' reports."""
    calls = Call.objects.filter(route_id=haul.pk, completed_at__isnull=False)
    stops: list[Any] = list(calls.values_list("request", "action", "completed_at"))
    stops = stops or list(_reported_stops(haul, riders))
    if all(action == Action.PICKUP for _, action, _ in stops):
        return None
    first = (at for *step, at in stops if step == [haul.first_request, Action.PICKUP])
    longer = max(at for *_, at in stops) - next(first, haul.first_at)
    return max(0, haul.minutes + float((longer - (haul.last_at - haul.first_at)) / MINUTE))


def _reported_stops(haul: Haul, riders: list[UUID]) -> Iterator[tuple[UUID, str, datetime]]:
    for pk, timeline in Timeline.of_each(Request.objects.filter(pk__in=riders)).items():
        for entry in timeline.sightings:
            is_near = haul.first_at - OTHER_ATTEMPT < entry.at < haul.last_at + OTHER_ATTEMPT
            if entry.kind in ENDS_A_STOP and is_near:
                is_pickup = entry.kind == EventKind.PICKED_UP
                yield pk, Action.PICKUP if is_pickup else Action.DELIVERY, entry.at
