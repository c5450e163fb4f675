"""The files of a courier that works round the clock, so that its board is never idle."""

import random
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from planning.carriers.scoping import current_carrier
from planning.network.models import Request
from planning.tables.times import on_day

from . import town
from .files import Rows
from .firms import CUSTOMERS
from .loading import import_rows

SITES = {
    "YARD": ("Our yard", 2, 3),
    "BAKE": ("Bakery", 8, 7),
    "MILL": ("Old mill", 16, 5),
    "CAST": ("Castle", 10, 11),
    "HOSP": ("Hospital", 4, 9),
    "MARK": ("Market hall", 9, 4),
    "TOYS": ("Toy shop", 13, 8),
    "PUMP": ("Pump works", 1, 1),
    "SEED": ("Seed store", 17, 10),
    "SHOE": ("Shoemaker", 6, 2),
    "MINE": ("Mine office", 13, 1),
    "SCHO": ("School", 1, 11),
    "INN": ("Inn", 5, 6),
    "WEAV": ("Weaving shed", 15, 12),
}
REGION = tuple(SITES)
RUSH = 12
MINUTE = timedelta(minutes=1)


def locations() -> Rows:
    yield (
        *("code", "name", "latitude", "longitude", "time_zone", "handling_minutes"),
        *("street", "postcode", "town"),
    )
    for code, (name, column, row) in SITES.items():
        street, at = town.door(column, row)
        yield code, name, *at, "Europe/Berlin", 10, street, town.POSTCODE, town.NAME


def vehicles() -> Rows:
    yield "name", "count", "start", "end", "capacity_kg", "fixed_cost", "cost_per_km"
    yield "Van", 4, REGION[0], REGION[0], 900, 20, 0.8
    yield "Estate car", 2, REGION[0], REGION[0], 250, 12, 0.6


def subcontractors() -> Rows:
    yield "name", "base_price", "price_per_km", "capacity_kg"
    yield "Demo Seven-League Express", 26, 1.6, None
    yield "Demo Thumbling Parcels", 19, 1.4, 100


def requests(prefix: str, ready: Iterable[datetime]) -> Rows:
    yield (
        *("reference", "origin", "destination", "ready", "pickup_until", "due"),
        *("weight_kg", "customer"),
    )
    chance = random.Random(prefix)
    for number, opens in enumerate(sorted(ready), 1):
        opens = opens.replace(second=0, microsecond=0)
        times = opens, opens + 45 * MINUTE, opens + chance.choice((75, 90, 150)) * MINUTE
        yield (
            f"{prefix}-{number:02}",
            *chance.sample(REGION, 2),
            *(instant.isoformat() for instant in times),
            chance.choice((15, 40, 80, 150, 240, 400)),
            chance.choice(CUSTOMERS),
        )


def past_day(day: date) -> Rows:
    """Some days have a rush in the morning."""
    chance, start = random.Random(day.toordinal()), on_day(day, time(7), current_carrier().zone)
    minutes = [chance.randrange(0, 540, 45) for _ in range(chance.randint(24, 34))]
    if day.toordinal() % 4 == 0:
        minutes += [chance.choice((135, 180)) for _ in range(RUSH)]
    return requests(f"H{day:%y%m%d}", (start + offset * MINUTE for offset in minutes))


def prefix_ahead(day: date) -> str:
    return f"T{day:%y%m%d}"


def day_ahead(day: date) -> Rows:
    """Close together, so that they take several vehicles."""
    start = on_day(day, time(9), current_carrier().zone)
    return requests(prefix_ahead(day), (start + number * 8 * MINUTE for number in range(16)))


def add_requests(now: datetime, count: int, apart: timedelta = MINUTE) -> None:
    """The last of them becomes ready at `now`."""
    ready = (now - number * apart for number in range(count))
    import_rows(Request, requests(f"H{Request.objects.count() + 1000}", ready))
