"""Time the reports and the invoicing of a made-up year of orders.

python -m benchmarks.accounts --orders 100000 [--database URL]
"""

import argparse
import os
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from tempfile import TemporaryDirectory
from typing import Any
from uuid import uuid4

import time_machine

from config.cli.manage import set_up_django
from planning.tables.export import to_csv

from .desk import timed

FIRST = datetime(2020, 1, 1, 8, tzinfo=UTC)
DAYS, PLACES, TOWNS, CUSTOMERS, ORDERS_A_ROUTE = 250, 2000, 150, 300, 10


@contextmanager
def step(name: str) -> Iterator[None]:
    began = time.perf_counter()
    yield
    print(f"{name:34} {time.perf_counter() - began:6.1f} s")


def tables(orders: int) -> dict[str, list[Any]]:
    chance, bands = random.Random(0), (50, 100, 200, 500, 1000, 2500)
    places = [
        (
            f"P{n}",
            50 + chance.random(),
            8 + chance.random(),
            "UTC",
            f"{n % 90 + 10}100",
            f"Town {n % TOWNS}",
        )
        for n in range(PLACES)
    ]
    requests = [
        (
            f"R{n}",
            f"P{chance.randrange(PLACES)}",
            f"P{chance.randrange(PLACES)}",
            FIRST + timedelta(n * DAYS // orders),
            chance.randint(20, 900),
            f"Customer {chance.randrange(CUSTOMERS)}",
        )
        for n in range(orders)
    ]
    grid = [(str(zone), *(20 + zone // 3 + kg // 10 for kg in bands)) for zone in range(10, 100)]
    return {
        "locations": [("code", "latitude", "longitude", "time_zone", "postcode", "town"), *places],
        "vehicles": [
            ("name", "count", "start", "capacity_kg", "cost_per_km"),
            ("Truck", 100, "P0", 9000, 1),
        ],
        "rates": [("postcodes", *(f"up to {kg} kg" for kg in bands)), *grid],
        "surcharges": [("name", "applies", "percent"), ("Fuel", "always", 8.5)],
        "requests": [
            ("reference", "origin", "destination", "ready", "weight_kg", "customer"),
            *requests,
        ],
    }


def drive(rows: list[Any]) -> None:
    """One day's orders, on routes that no search has made."""
    from planning.carriers.scoping import exclusive
    from planning.fleet.results import PlannedRoute, PlannedStop
    from planning.fleet.signals import routes_booked
    from planning.network import sql
    from planning.network.models import EventKind, Request, Vehicle
    from planning.orders import lifecycle
    from planning.solvers.routing.plan import Action

    at, routes, hold = rows[0][3], [], lifecycle.Hold(uuid4(), "own_fleet")
    for number, first in enumerate(range(0, len(rows), ORDERS_A_ROUTE), 1):
        own = rows[first : first + ORDERS_A_ROUTE]
        steps = [
            (r[0], a, r[end]) for a, end in ((Action.PICKUP, 1), (Action.DELIVERY, 2)) for r in own
        ]
        none = Decimal(0), Decimal(0), Decimal(0)
        stops = tuple(PlannedStop(*s, at, at, at, 25.0 * n, *none) for n, s in enumerate(steps, 1))
        times = at, at + timedelta(hours=9)
        routes.append(
            PlannedRoute("Truck", number, "P0", "P0", *times, 700, Decimal(700), 0.6, stops)
        )
    these = Request.objects.filter(reference__in=sql.among(row[0] for row in rows))
    with exclusive():
        lifecycle.record(these, EventKind.PLANNED, hold=hold)
        vehicles = dict(Vehicle.objects.values_list("name", "pk"))
        routes_booked.send(None, commitment=hold.commitment, routes=routes, vehicles=vehicles)
        lifecycle.record(these, EventKind.DELIVERED, at=at)


def measure(orders: int) -> None:
    from itertools import groupby

    from django.contrib.auth.models import User
    from django.core.management import call_command
    from django.test import Client

    from planning.carriers.models import Carrier, Membership
    from planning.carriers.scoping import carrier_scope
    from planning.records.kinds import kind_named
    from planning.uploads.importing import import_file

    call_command("migrate", verbosity=0)
    carrier, given = Carrier.objects.create(name="Benchmark"), tables(orders)
    user, browser = User.objects.create(username="benchmark"), Client(SERVER_NAME="localhost")
    with carrier_scope(carrier):
        Membership.objects.create(user=user, role="owner")
        for name, rows in given.items():
            content = to_csv(rows)
            with step(f"Upload {len(rows) - 1:,} {name}"):
                import_file(kind_named(name).model, name, content, None)
        with step("Plan and deliver them"):
            for _, rows_of_day in groupby(given["requests"][1:], lambda row: row[3]):
                drive(list(rows_of_day))
        with step("Change a surcharge"):
            import_file(
                kind_named("surcharges").model, "", b"name,applies,percent\nFuel,always,9", None
            )
    browser.force_login(user)
    year: dict[str, Any] = {"since": FIRST.date(), "until": date(2020, 12, 31)}

    def page(title: str, path: str, **query: Any) -> None:
        timed(title, lambda _: browser.get(path, year | query), 5)

    for by in ("customer", "lane", "vehicle", "week"):
        page(f"Margins by {by}", "/reports/", by=by)
    page("A customer's orders", "/reports/orders/", name="Customer 1")
    page("A vehicle's orders", "/reports/orders/", by="vehicle", name="Truck #1")
    page("Fleet", "/reports/fleet/")
    page("Emissions", "/reports/emissions/")
    page("To invoice, a week", "/invoicing/", until=date(2020, 1, 7))
    page("To invoice, all", "/invoicing/")
    page("Without a price", "/invoicing/unpriced/")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--orders", type=int, default=100_000)
    parser.add_argument("--database", help="The URL of an empty one. Default: a new SQLite file.")
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        os.environ |= {"GROUPAGE_DATA_DIR": folder}
        os.environ |= {"DATABASE_URL": options.database} if options.database else {}
        set_up_django()
        with time_machine.travel(FIRST + timedelta(DAYS)):
            measure(options.orders)


if __name__ == "__main__":
    main()
