"""US domestic flights as a timetable and a history, for the door-to-door benchmarks.

The folder holds `locations.csv`, `2008-01.csv.gz` and `2008-02-first-half.csv.gz`. Times are real.
Prices are made up: 40 a flight and 0.10 a kilometre, times 0.7 to 1.3 by a hash of the service.
"""

import csv
import gzip
import zlib
from collections.abc import Iterable
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

from config.cli.solve.common import read_table
from planning.door_to_door.queries import Policy
from planning.tables.departures import Departure
from planning.tables.history import TripRow
from planning.tables.locations import LOCATIONS
from planning.tables.places import Places
from planning.tables.timetable import ServiceRow

JANUARY, FEBRUARY = "2008-01.csv.gz", "2008-02-first-half.csv.gz"
POLICY = Policy(late_cost=2000)
RECOVERY_COST = 3000


class Flight(NamedTuple):
    trip: TripRow
    distance_km: int

    def as_planned(self) -> Departure:
        trip = self.trip
        markup = 0.7 + 0.6 * zlib.crc32(trip.service.encode()) / 2**32
        row = ServiceRow(
            service=trip.service,
            origin=trip.origin,
            destination=trip.destination,
            departure=trip.departure,
            arrival=trip.arrival,
            mode=trip.mode,
            cost=Decimal(f"{(40 + 0.1 * self.distance_km) * markup:.2f}"),
        )
        return Departure(row, trip.departure, trip.arrival, None)


def read_places(folder: Path) -> Places:
    return Places(read_table(LOCATIONS, folder / "locations.csv"))


def read_flights(path: Path) -> list[Flight]:
    with gzip.open(path, "rt", newline="") as lines:
        return [Flight(_trip(row), int(row["distance_km"])) for row in csv.DictReader(lines)]


def leaving(flights: Iterable[Flight], start: datetime, end: datetime) -> list[Flight]:
    return [flight for flight in flights if start <= flight.trip.departure < end]


def _trip(row: dict[str, str]) -> TripRow:
    return TripRow(
        service=row["service"],
        origin=row["origin"],
        destination=row["destination"],
        departure=_instant(row["departure"]),
        arrival=_instant(row["arrival"]),
        actual_arrival=_instant(row["actual_arrival"]) if row["actual_arrival"] else None,
        cancelled=row["cancelled"] == "yes",
        mode="air",
    )


@cache
def _instant(text: str) -> datetime:
    return datetime.fromisoformat(text).astimezone(UTC)
