"""An overnight network of two hubs and seven gateways, with four weeks of history."""

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta

from django.utils import timezone

from planning.network.editing import places_of
from planning.network.models import Location, PastLeg, PastLoad, Request, Service
from planning.scheduled import timetables
from planning.tables.departures import Departure
from planning.tables.requests import Planning

from .firms import CUSTOMERS
from .loading import import_rows

NETWORK = "Night express"
HUBS = {"LEJ": ("Leipzig hub", 51.42, 12.24), "CGN": ("Cologne hub", 50.87, 7.14)}
GATEWAYS = {
    "CPH": ("Copenhagen", 55.62, 12.65),
    "WAW": ("Warsaw", 52.17, 20.97),
    "VIE": ("Vienna", 48.11, 16.57),
    "MXP": ("Milan", 45.63, 8.72),
    "LYS": ("Lyon", 45.73, 5.08),
    "CDG": ("Paris", 49.01, 2.55),
    "BCN": ("Barcelona", 41.3, 2.08),
}
DIRECT = (("CDG", "BCN"), ("VIE", "WAW"), ("MXP", "CDG"), ("CPH", "WAW"))
SHIPMENTS_A_DAY, PAST_SHIPMENTS_A_DAY, PAST_DAYS = 180, 20, 28
Rows = Iterator[Sequence[object]]


def load(today: date, is_new: bool) -> None:
    sites = [(code, *site, "Europe/Berlin", 60) for code, site in (HUBS | GATEWAYS).items()]
    import_rows(
        Location,
        [("code", "name", "latitude", "longitude", "time_zone", "handling_minutes"), *sites],
    )
    if is_new:
        import_rows(Service, _timetable())
        end = timezone.now() - timedelta(days=1)
        past = timetables.departures_between(
            end - timedelta(days=PAST_DAYS), end, places_of(), network=NETWORK
        )
        import_rows(PastLeg, _past_legs(past))
        import_rows(PastLoad, _past_loads(past))
    import_rows(Request, _requests(today + timedelta(days=4)))


def _timetable() -> Rows:
    yield (
        *(
            "service",
            "origin",
            "destination",
            "departure",
            "arrival",
            "capacity_kg",
            "vehicle_type",
        ),
        *("cost_per_kg", "network", "mode", "weekdays"),
    )
    alike = NETWORK, "air", "daily"
    for number, code in enumerate(GATEWAYS, 1):
        yield (
            f"NX1{number}",
            code,
            "LEJ",
            f"21:{number * 5:02}",
            f"23:{number * 5:02}",
            900,
            "B757",
            0.9,
            *alike,
        )
        yield (
            f"NX2{number}",
            "LEJ",
            code,
            f"03:{number * 5:02}",
            f"05:{number * 5:02}",
            900,
            "B757",
            0.9,
            *alike,
        )
        yield (
            f"NX3{number}",
            code,
            "CGN",
            f"19:{number * 5:02}",
            f"21:{number * 5:02}",
            450,
            "ATR72",
            1.1,
            *alike,
        )
        yield (
            f"NX4{number}",
            "CGN",
            code,
            f"01:{number * 5:02}",
            f"03:{number * 5:02}",
            450,
            "ATR72",
            1.1,
            *alike,
        )
    for number, (origin, destination) in enumerate(DIRECT, 1):
        yield f"NX5{number}", origin, destination, "18:30", "20:15", 150, "ATR42", 2.2, *alike


def _past_legs(past: list[Departure]) -> Rows:
    """Most went through Leipzig, out of habit."""
    yield "reference", "origin", "destination", "departure", "arrival", "service", "ready"
    chance, lanes = random.Random(1), defaultdict(list)
    for departure in past:
        lanes[departure.row.origin, departure.row.destination].append(departure)
    for number in range(PAST_SHIPMENTS_A_DAY * PAST_DAYS):
        (origin, destination), hub = (
            chance.sample(list(GATEWAYS), 2),
            "LEJ" if chance.random() < 0.8 else "CGN",
        )
        first = chance.choice(lanes[origin, hub][:-2])
        second = next(
            onward for onward in lanes[hub, destination] if onward.departs > first.arrives
        )
        ready = first.departs - timedelta(minutes=chance.randint(90, 420))
        sorted_at = second.departs - timedelta(minutes=chance.randint(0, 10))
        arrival = first.arrives + timedelta(minutes=chance.randint(10, 70))
        yield f"P{number}", origin, hub, first.departs, arrival, first.row.service, ready
        yield f"P{number}", hub, destination, sorted_at, second.arrives, second.row.service, None


def _past_loads(past: list[Departure]) -> Rows:
    yield "service", "origin", "destination", "departure", "vehicle_type", "local_kg", "total_kg"
    chance = random.Random(2)
    for row, departs, *_ in past:
        total = round(float(row.capacity_kg or 0) * chance.uniform(0.7, 1))
        yield (
            row.service,
            row.origin,
            row.destination,
            departs,
            row.vehicle_type,
            round(total * chance.betavariate(6, 2)),
            total,
        )


def _requests(day: date) -> Rows:
    yield "reference", "origin", "destination", "ready", "due", "weight_kg", "customer", "planner"
    chance, midnight = random.Random(3), datetime.combine(day, datetime.min.time())
    for number in range(1, SHIPMENTS_A_DAY + 1):
        ready = midnight + timedelta(minutes=chance.randrange(13 * 60, 21 * 60, 15))
        due = midnight + timedelta(hours=chance.choice((33, 33, 36, 57)))
        weight = round(min(400, 2 + chance.expovariate(1 / 42)), 1)
        yield (
            f"EX{day:%y%m%d}-{number:03}",
            *chance.sample(list(GATEWAYS), 2),
            ready,
            due,
            weight,
            chance.choice(CUSTOMERS),
            Planning.EXPRESS.value,
        )
