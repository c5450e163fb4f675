"""The demo's prices, and the routes behind the courier's past days."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from itertools import accumulate, groupby, pairwise
from uuid import uuid4

from planning.dispatch.engine.replaying import Fate
from planning.fleet import days
from planning.fleet.results import PlannedRoute, PlannedStop
from planning.fleet.signals import routes_booked
from planning.fleet.tariffs import best_quote
from planning.network.editing import places_of
from planning.network.models import Customer, Rate, Request, Subcontractor, Surcharge, Vehicle
from planning.network.signals import subcontracted
from planning.solvers.routing.plan import Action
from planning.tables.export import to_csv
from planning.uploads.importing import import_file

from .firms import CUSTOMERS
from .loading import import_rows

HARD_BARGAINER = CUSTOMERS[1]
KM_BANDS = (40, 80, 120, 200, 400)
KG_BANDS = (50, 150, 500, 1000, 2500, 10_000)
STOP = timedelta(minutes=10)


def load_prices(level: float = 1) -> None:
    """A grid of distance against weight, and a card on which one customer does not pay its way."""
    if Rate.objects.exists():
        return
    header = "Card", "Distance (km)", *(f"up to {kg} kg" for kg in KG_BANDS)
    rows = (
        (
            card,
            f"up to {km}",
            *(round(level * share * (30 + km / 3) * (1 + kg**0.5 / 20)) for kg in KG_BANDS),
        )
        for card, share in (("Standard", 1), ("Contract", 0.4))
        for km in KM_BANDS
    )
    import_file(Rate, "demo-rates.csv", to_csv([header, *rows]), by=None)
    surcharges = [
        ("name", "applies", "skills", "price", "percent", "minutes"),
        ("Fuel", "always", "", "", 8.5, ""),
        ("Cooling", "need", "chilled", 25, "", ""),
        ("Waiting", "waiting", "", 40, "", 30),
        ("Failed attempt", "failed_attempt", "", 20, "", ""),
    ]
    import_rows(Surcharge, surcharges)
    customers = (
        (name, number, "Contract" * (name == HARD_BARGAINER))
        for number, name in enumerate(CUSTOMERS, 10_001)
    )
    import_rows(Customer, [("name", "account", "card"), *customers])


def post(fates: Sequence[Fate]) -> None:
    """A replay tells who had each order and when, from which the routes follow."""
    found = Request.with_places().filter(reference__in=[fate.reference for fate in fates])
    requests, places = {request.reference: request for request in found}, places_of()
    codes = sorted(places.by_code)
    table = days.travel_between(codes).between([places[code] for code in codes]).distance
    km = {(a, b): float(table[i, j]) for i, a in enumerate(codes) for j, b in enumerate(codes)}
    driven = sorted((f for f in fates if f.vehicle and f.delivered_at), key=lambda f: f.vehicle)
    routes = [
        _route(name, list(own), requests, km) for name, own in groupby(driven, lambda f: f.vehicle)
    ]
    vehicles = dict(Vehicle.objects.values_list("name", "pk"))
    routes_booked.send(None, commitment=uuid4(), routes=routes, vehicles=vehicles)
    firms = [firm.to_row() for firm in Subcontractor.objects.all()]
    for row in (requests[fate.reference].to_row() for fate in fates if not fate.vehicle):
        if quote := best_quote(row, km[row.origin, row.destination], firms):
            given, prices = found.filter(reference=row.reference), {row.reference: quote.price}
            subcontracted.send(None, requests=given, firm=quote.subcontractor, prices=prices)


def _route(
    name: str, fates: list[Fate], requests: dict[str, Request], km: dict[tuple[str, str], float]
) -> PlannedRoute:
    kind, _, number = name.rpartition(" #")
    vehicle = Vehicle.with_places().get(name=kind)
    steps = sorted(
        (at, action == Action.PICKUP, fate.reference, action)
        for fate in fates
        for action, at in ((Action.PICKUP, fate.picked_up_at), (Action.DELIVERY, fate.delivered_at))
        if at
    )
    stops, aboard, none = [], Decimal(0), Decimal(0)
    for at, is_pickup, reference, action in steps:
        request = requests[reference]
        aboard += (request.weight_kg or 0) * (1 if is_pickup else -1)
        place = (request.origin if is_pickup else request.destination).code
        stops.append(PlannedStop(reference, action, place, at, at, at, 0, aboard, none, none))
    home = vehicle.start.code
    ways = [km[pair] for pair in pairwise([home, *(stop.location for stop in stops), home])]
    out, back = (timedelta(minutes=way) + STOP for way in (ways[0], ways[-1]))
    return PlannedRoute(
        vehicle=kind,
        number=int(number),
        start=home,
        end=home,
        departure=stops[0].arrival - out,
        arrival=stops[-1].departure + back,
        km=sum(ways),
        cost=round(vehicle.fixed_cost + vehicle.cost_per_km * Decimal(sum(ways)), 2),
        fill=float(max(stop.weight_kg for stop in stops) / vehicle.capacity_kg),
        stops=tuple(
            replace(s, km=so_far) for s, so_far in zip(stops, accumulate(ways), strict=False)
        ),
    )
