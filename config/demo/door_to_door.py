"""A trucker, an airline and an importer, and the worked example of Berger and Schröder."""

import random
from collections.abc import Iterator, Sequence
from datetime import timedelta

from django.utils import timezone

from planning.carriers.models import Carrier
from planning.carriers.scoping import carrier_scope
from planning.door_to_door import agreements
from planning.door_to_door.inputs import PLANNER_KEY
from planning.door_to_door.preferences import set_preference
from planning.fleet import days
from planning.network.editing import places_of
from planning.network.models import Location, Request, Service, Trip
from planning.scheduled import timetables

from .loading import import_rows

SITES = {
    "FRA": ("Frankfurt Airport", 50.033, 8.571, "Europe/Berlin", 90),
    "AMS": ("Schiphol Airport", 52.309, 4.764, "Europe/Amsterdam", 90),
    "ORD": ("Chicago O'Hare", 41.979, -87.905, "America/Chicago", 120),
    "DTW": ("Detroit Airport", 42.212, -83.353, "America/Detroit", 120),
    "IND": ("Indianapolis", 39.768, -86.158, "America/Indiana/Indianapolis", 30),
    "MKE": ("Milwaukee", 43.039, -87.906, "America/Chicago", 30),
}
# Service, from, to, departure, arrival, price, price per kg, CO2 per tonne, share of late trips.
Line = tuple[str, str, str, str, str, float, float, float, float]
TRUCKS: Sequence[Line] = (
    ("DF10", "HB", "FRA", "06:30", "12:30", 190, 0.22, 38, 0.12),
    ("DF12", "HB", "FRA", "10:00", "16:15", 120, 0.16, 38, 0.3),
    ("DF14", "HB", "FRA", "19:00", "01:00", 70, 0.1, 38, 0.05),
    ("DF20", "HB", "AMS", "07:00", "11:30", 140, 0.18, 30, 0.25),
    ("DF22", "HB", "AMS", "13:00", "17:45", 90, 0.12, 30, 0.3),
)
FLIGHTS: Sequence[Line] = (
    ("ST401", "FRA", "ORD", "15:10", "17:30", 160, 2.3, 4200, 0.15),
    ("ST405", "FRA", "DTW", "18:20", "21:30", 120, 1.9, 4000, 0.3),
    ("ST409", "FRA", "ORD", "05:30", "07:50", 90, 1.5, 4200, 0.25),
    ("ST611", "AMS", "ORD", "13:40", "15:20", 140, 2.0, 3950, 0.35),
    ("ST615", "AMS", "DTW", "21:00", "23:40", 100, 1.6, 3800, 0.3),
)
FEEDERS: Sequence[Line] = (
    ("HI1", "ORD", "IND", "22:00", "02:45", 110, 0.14, 26, 0.1),
    ("HI3", "ORD", "IND", "10:30", "15:15", 90, 0.12, 26, 0.3),
    ("HI5", "DTW", "IND", "01:30", "06:30", 130, 0.16, 38, 0.1),
    ("HI7", "DTW", "IND", "09:30", "14:45", 100, 0.12, 38, 0.3),
    ("HI9", "ORD", "MKE", "06:00", "07:45", 70, 0.08, 11, 0.15),
    ("HI11", "ORD", "MKE", "13:00", "14:45", 60, 0.08, 11, 0.3),
)
PAST_DAYS = 60


def load(trucker: Carrier, airline: Carrier, importer: Carrier, is_new: bool) -> None:
    if is_new:
        _load_network(trucker, "Airport trucks", "road", TRUCKS, ("FRA", "AMS", "IND", "MKE"))
        _load_network(airline, "Atlantic", "air", FLIGHTS, ("FRA", "AMS", "ORD", "DTW"))
        _load_network(importer, "Midwest feeders", "road", FEEDERS, ("ORD", "DTW", "IND", "MKE"))
        for first, second, codes in (
            (trucker, airline, ("FRA", "AMS")),
            (airline, importer, ("ORD", "DTW")),
        ):
            for code in codes:
                with carrier_scope(first):
                    secret = agreements.propose(Location.objects.get(code=code), by=None)
                with carrier_scope(second):
                    agreements.agree(secret, Location.objects.get(code=code), by=None)
    with carrier_scope(trucker):
        day = days.today() + timedelta(days=3)
        header = ("reference", "origin", "destination", "ready", "due", "weight_kg", "customer")
        due = f"{day + timedelta(days=1)} 16:00"
        rows = (
            (f"AIR{day:%y%m%d}-1", "HB", "IND", f"{day} 06:00", due, 320, "Frog Prince Pumps"),
            (f"AIR{day:%y%m%d}-2", "HB", "MKE", f"{day} 06:00", due, 85, "Tin Soldier Toys"),
        )
        import_rows(Request, [(*header, "planner"), *((*row, PLANNER_KEY) for row in rows)])


def _load_network(
    carrier: Carrier, name: str, mode: str, lines: Sequence[Line], codes: Sequence[str]
) -> None:
    with carrier_scope(carrier):
        header = ("code", "name", "latitude", "longitude", "time_zone", "handling_minutes")
        import_rows(Location, [header, *((code, *SITES[code]) for code in codes)])
        columns = (
            *("service", "origin", "destination", "departure", "arrival", "cost", "cost_per_kg"),
            *("co2_kg_per_tonne", "network", "mode", "weekdays"),
        )
        import_rows(Service, [columns, *((*line[:-1], name, mode, "daily") for line in lines)])
        import_rows(Trip, list(_trips({line[0]: line[-1] for line in lines})))
        set_preference(None, late_cost=1200)


def _trips(late_shares: dict[str, float]) -> Iterator[Sequence[object]]:
    yield (
        "service",
        "origin",
        "destination",
        "departure",
        "arrival",
        "actual_arrival",
        "cancelled",
        "mode",
    )
    chance, end = random.Random(0), timezone.now() - timedelta(days=1)
    for trip in timetables.departures_between(end - timedelta(days=PAST_DAYS), end, places_of()):
        row = trip.row
        is_late, is_cancelled = chance.random() < late_shares[row.service], chance.random() < 0.01
        minutes = round(chance.expovariate(1 / 70)) if is_late else chance.randint(-10, 0)
        actual = None if is_cancelled else trip.arrives + timedelta(minutes=minutes)
        yield (
            row.service,
            row.origin,
            row.destination,
            trip.departs,
            trip.arrives,
            actual,
            is_cancelled,
            row.mode,
        )
