"""Networks made from a few words, or from the solver's random worlds."""

import math
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path

from config.cli.solve.common import read_table
from planning.door_to_door.engine.delays import Delays
from planning.door_to_door.engine.network import Network
from planning.door_to_door.queries import Policy, Query
from planning.tables.departures import Departure, departures
from planning.tables.locations import LOCATIONS
from planning.tables.places import LocationRow, Places
from planning.tables.timetable import TIMETABLE, ServiceRow
from tests.solvers.door_to_door.worlds import HOUR, Carrier, distributions_of

PAPER = Path(__file__).parents[2] / "cases" / "door_to_door" / "paper"


def at(hours):
    return datetime(2027, 1, 11, tzinfo=UTC) + timedelta(hours=hours)


PAPER_QUERY = Query("L1", "L7", at(6), at(17))


def paper_network(policy, **options):
    places = Places(read_table(LOCATIONS, PAPER / "locations.csv"))
    rows = read_table(TIMETABLE, PAPER / "timetable.csv", places)
    return Network(places, departures(rows, places, at(0), at(24)), None, policy, **options)


def places_of(codes, time_zone="UTC", handling_minutes=None):
    return Places(
        LocationRow(
            code=code,
            latitude=0,
            longitude=0,
            time_zone=time_zone,
            handling_minutes=handling_minutes and Decimal(handling_minutes[code]),
        )
        for code in codes
    )


def departure(service, lane, departs, arrives, late=None, mode="", **numbers):
    """`lane` is two one-letter codes, and times are hours."""
    row = ServiceRow(
        service=service,
        origin=lane[0],
        destination=lane[1],
        departure=at(departs),
        arrival=at(arrives),
        mode=mode,
        **{name: Decimal(number) for name, number in numbers.items()},
    )
    return Departure(row, row.departure, row.arrival, late and at(late))


def network_of(*dated, policy=None, delays=None, **options):
    return Network(places_of("ABCD"), dated, delays, policy or Policy(late_cost=1000), **options)


def network_of_world(carrier: Carrier):
    """Places are named by their numbers. CO2 is that of a tonne."""
    dated = [
        departure(
            f"S{number}",
            (str(trip.origin), str(trip.destination)),
            trip.departs / HOUR,
            trip.arrives / HOUR,
            cost=trip.price,
            co2_kg_per_tonne=trip.co2,
        )
        for number, trip in enumerate(carrier.trips)
    ]
    services = [(row.service, row.origin, row.destination) for row, *_ in dated]
    numbers = {service: number for number, service in enumerate(services)}
    policies = {
        str(place): Policy(late_cost, per_hour, None if math.isnan(alpha) else alpha)
        for place, (alpha, late_cost, per_hour) in enumerate(carrier.rules)
    }
    handling = {str(place): seconds // 60 for place, seconds in enumerate(carrier.handling)}
    places = places_of(handling, handling_minutes=handling)
    delays = Delays(distributions_of(carrier.trips), numbers, ())
    return Network(places, dated, delays, Policy(), policies, carrier.recovery_cost)


def figures(option):
    return option.move.expected_cost, option.move.on_time_probability
