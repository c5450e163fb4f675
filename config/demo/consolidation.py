"""A barge from the east of the Netherlands to twelve invented terminals in Rotterdam."""

import random
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

from planning.consolidation import corridors
from planning.consolidation.drafts import Call, Draft
from planning.consolidation.inputs import Schedule
from planning.consolidation.models import Corridor, Sailing
from planning.network.editing import locations_by_code
from planning.network.models import Details, EventKind, Location, Request
from planning.orders import lifecycle
from planning.solvers.consolidation.problem import TripModel
from planning.tables.times import on_day

from .firms import CUSTOMERS
from .loading import import_rows

NAME, ORIGIN, CAPACITY = "Rotterdam barge", "MILL", 40
SAILING_DAYS, SCHEDULE = (0, 1, 3, 4, 5), Schedule(time(18), transit_hours=20)
# Name, position, km along the river, and how many in a hundred containers go there.
TERMINALS = {
    "THI": ("Thimble Quay", 51.900, 4.545, 0, 4),
    "PUM": ("Pumpkin Wharf", 51.893, 4.480, 4, 12),
    "LAN": ("Lantern Dock", 51.880, 4.425, 8, 5),
    "ACO": ("Acorn Basin", 51.900, 4.375, 12, 3),
    "GOO": ("Golden Goose Terminal", 51.872, 4.325, 15, 18),
    "NUT": ("Nutshell Pier", 51.893, 4.275, 19, 6),
    "MER": ("Mermaid Quay", 51.900, 4.230, 23, 9),
    "TRO": ("Troll Bridge Depot", 51.925, 4.190, 27, 4),
    "GIA": ("Giant's Terminal", 51.945, 4.150, 32, 14),
    "SWA": ("Wild Swan Wharf", 51.915, 4.115, 35, 7),
    "DRA": ("Dragon Deep Sea", 51.950, 4.090, 38, 13),
    "NEV": ("Neverland Pier", 51.910, 4.055, 40, 5),
}


class Box(NamedTuple):
    reference: str
    terminal: str
    booked: date
    ready: date
    last: date  # The last day on which a barge is in time.

    @property
    def due(self) -> datetime:
        return datetime.combine(self.last + timedelta(days=1), time(16))


def load(today: date) -> None:
    is_new = not Location.objects.filter(code=ORIGIN).exists()
    sites = {ORIGIN: ("Windmill Inland Port", 52.25, 6.77)} | TERMINALS
    rows = ((code, *site[:3], "Europe/Amsterdam") for code, site in sites.items())
    import_rows(Location, [("code", "name", "latitude", "longitude", "time_zone"), *rows])
    if is_new:
        past = list(_boxes(today - timedelta(weeks=4), today - timedelta(weeks=1)))
        _store_delivered(past)
        _store_sailings(corridors.save(Corridor(), _draft(), by=None), past)
    _import_open(today)


def _draft() -> Draft:
    places = locations_by_code()
    return Draft(
        name=NAME,
        origin=places[ORIGIN],
        capacity=CAPACITY,
        sailing_days=SAILING_DAYS,
        schedule=SCHEDULE,
        terminals=[
            Call(places[code], Decimal(380 + 5 * (km // 3)), km)
            for code, (*_, km, _) in TERMINALS.items()
        ],
        trip_model=TripModel(per_stop=300, per_km=25),
    )


def _boxes(start: date, end: date) -> Iterator[Box]:
    weights = [terminal[-1] for terminal in TERMINALS.values()]
    for day in (start + timedelta(days=days) for days in range((end - start).days)):
        chance = random.Random(day.toordinal())
        for number in range(1, chance.randint(18, 32) if day.weekday() < 5 else 0):
            [terminal] = chance.choices(list(TERMINALS), weights)
            ready = day + timedelta(days=chance.choice((0, 1, 1, 2)))
            last = ready + timedelta(days=chance.choice((1, 2, 2, 3, 3, 4, 5)))
            yield Box(f"BOX{day:%y%m%d}-{number:02}", terminal, day, ready, last)


def _import_open(today: date) -> None:
    """For a Thursday, after a day with no sailing."""
    day = today + timedelta(days=6 + (3 - today.weekday() - 6) % 7)
    eve = day - timedelta(days=1)  # No barge sails on it.
    known = _boxes(day - timedelta(days=2), day + timedelta(days=1))
    boxes = [box._replace(ready=max(box.ready, eve)) for box in known if box.last >= day]
    rows = [
        (b.reference, ORIGIN, b.terminal, f"{b.ready} 09:00", b.due, CUSTOMERS[n % len(CUSTOMERS)])
        for n, b in enumerate(boxes)
    ]
    late = f"BOX{eve:%y%m%d}-LATE", ORIGIN, "GOO", f"{eve} 09:00", f"{eve} 17:00", CUSTOMERS[0]
    header = "reference", "origin", "destination", "ready", "due", "customer"
    import_rows(Request, [header, late, *rows])


def _store_delivered(past: list[Box]) -> None:
    """Not through the importer, which knows only open orders that are booked now."""
    places, by_day = locations_by_code(), defaultdict(list)
    origin, zone = places[ORIGIN], places[ORIGIN].zone
    for box in past:
        request = Request(
            carrier_id=origin.carrier_id,
            reference=box.reference,
            origin=origin,
            destination=places[box.terminal],
            ready=on_day(box.ready, time(9), zone),
            due=box.due.replace(tzinfo=zone),
        )
        by_day[box.booked].append(request)
    for day, requests in by_day.items():
        stored = [request.pk for request in Request.objects.bulk_create(requests)]
        booked = Request.objects.filter(pk__in=stored)
        at, undated = on_day(day, time(8), zone), Details(is_undated=True)
        booked.update(created_at=at)
        lifecycle.record(booked, EventKind.DELIVERED, at=at, details=undated, checks=False)


def _store_sailings(corridor: Corridor, waiting: list[Box]) -> None:
    """As a dispatcher might: stop where two cannot wait, and take along what is ready."""
    terms, day = corridor.terms(), min(box.ready for box in waiting)
    prices = {terminal.name: terminal.truck_cost for terminal in terms.problem.terminals}
    waiting = sorted(waiting, key=lambda box: box.last)
    end = max(box.booked for box in waiting) + timedelta(days=2)
    while (day := terms.sailing_after(day)) <= end:
        urgent = [box for box in waiting if box.last < terms.sailing_after(day)]
        stops = {code for code in prices if sum(box.terminal == code for box in urgent) > 1}
        loaded = [b for b in waiting if b.terminal in stops and b.ready <= day][:CAPACITY]
        trucked = set(urgent).difference(loaded)
        waiting = [box for box in waiting if box not in trucked and box not in loaded]
        Sailing.objects.create(
            corridor=corridor,
            day=day,
            capacity=CAPACITY,
            loaded=len(loaded),
            trucked=len(trucked),
            trip_cost=round(terms.problem.trip_cost(box.terminal for box in loaded)),
            truck_cost=round(sum(prices[box.terminal] for box in trucked)),
        )
