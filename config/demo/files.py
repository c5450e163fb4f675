"""The files that the demo's carriers would upload."""

import random
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from .firms import CUSTOMERS, TOWNS, Firm

REQUESTS_A_DAY = 60
OPENING_HOURS = {"CLP": "07:00-12:00 13:00-18:00"}
NOTES = {"OL": "Rear gate, ring the bell", "STD": "No forklift"}
RUSH_HOUR = "Mon-Fri 07:00-09:00 16:00-18:00 80%"
FAR_AWAY = "M", "München", 48.137, 11.575
Rows = Iterator[Sequence[object]]


def locations(firm: Firm) -> Rows:
    yield (
        "code",
        "name",
        "latitude",
        "longitude",
        "time_zone",
        "handling_minutes",
        "opening_hours",
        "street",
        "town",
        "contact",
        "phone",
        "notes",
        "approximate",
    )
    for number, code in enumerate(firm.home + firm.away, 1):
        town = TOWNS[code][0]
        # The numbers 040 66969 are set aside for fiction.
        door = f"Beispielweg {number}", town, "Goods in", f"040 66969{number:03}", NOTES.get(code)
        is_approximate = "yes" if code == firm.home[-1] else "no"
        yield (
            code,
            *TOWNS[code],
            "Europe/Berlin",
            15,
            OPENING_HOURS.get(code),
            *door,
            is_approximate,
        )


def standing_orders(firm: Firm, first_day: date) -> Rows:
    yield (
        "name",
        "origin",
        "destination",
        "weekdays",
        "ready",
        "due",
        "valid_from",
        "weight_kg",
        "pallets",
        "customer",
    )
    yield "Bakery", *firm.home[:2], "Mon Wed Fri", "07:00", "12:00", first_day, 300, 1, CUSTOMERS[0]


def holidays(year: int) -> Rows:
    yield "day", "name"
    yield from ((date(year + ahead, 12, 24), "Christmas Eve") for ahead in (0, 1))


def vehicles(firm: Firm) -> Rows:
    yield (
        *("name", "count", "start", "end", "shift_start", "shift_end", "capacity_kg"),
        *("capacity_pallets", "fixed_cost", "cost_per_km", "cost_per_hour", "skills", "rests"),
        *("driving_rules", "home_at_night", "hourly_speeds", "gross_kg", "height_m"),
    )
    day = firm.depot, firm.depot, "06:00", "19:00"
    yield "Van", 3, *day, 1200, 5, 45, 0.34, firm.wage - 4, "", "no", "", "yes", "", 3500, 2.6
    yield "12 t box", 8, *day, 5500, 16, 90, 0.62, firm.wage, "", "yes", "", "yes", "", 12_000, 3.5
    yield (
        "18 t reefer",
        3,
        *day,
        9000,
        20,
        140,
        0.85,
        firm.wage + 2,
        "chilled",
        "yes",
        "eu",
        "no",
        RUSH_HOUR,
        18_000,
        3.8,
    )


def requests(firm: Firm, day: date) -> Rows:
    yield (
        *("reference", "origin", "destination", "ready", "pickup_until", "due", "weight_kg"),
        *("pallets", "skills", "subcontract_price", "revenue", "customer"),
        *("loading_metres", "customer_reference", "instructions", "extra:Packaging"),
    )
    chance = random.Random(firm.login)
    for number in range(1, REQUESTS_A_DAY + 1):
        region = firm.away if chance.random() < 0.25 else firm.home
        origin = chance.choice(region)
        onward = firm.home if chance.random() < 0.6 else firm.home + firm.away
        destination = chance.choice([code for code in onward if code != origin])
        opens, pallets = chance.randint(7, 11), chance.choice((1, 1, 1, 2, 2, 3, 4, 6))
        weight = pallets * chance.randrange(150, 450, 10)
        revenue = 70 + 22 * pallets + chance.randrange(0, 60, 5)
        # One load is too heavy for the fleet, to show how a plan says so.
        if number == REQUESTS_A_DAY:
            weight, pallets = 11_400, 14
        is_for_sale = number % 6 == 1
        yield (
            f"{firm.login[0].upper()}{day:%y%m%d}-{number:02}",
            origin,
            destination,
            f"{day} {opens:02}:00",
            f"{day} {opens + 3:02}:00",
            f"{day} {min(18, opens + chance.randint(6, 9)):02}:00",
            weight,
            pallets,
            "chilled" if number % 12 == 4 else "",
            revenue - 10 if is_for_sale else None,
            revenue,
            chance.choice(CUSTOMERS),
            Decimal("0.4") * pallets,
            f"PO-{4000 + 7 * number}",
            "Call an hour ahead" if number % 9 == 2 else "",
            "Euro pallets" if number % 3 else "Wire cages",
        )


def far_location() -> Rows:
    yield "code", "name", "latitude", "longitude", "time_zone", "handling_minutes"
    yield *FAR_AWAY, "Europe/Berlin", 30


def long_haul(firm: Firm, day: date) -> Rows:
    """For a plan of several days. It has each rule for the ride."""
    yield (
        *("reference", "origin", "destination", "ready", "due", "weight_kg", "pallets", "skills"),
        *("customer", "goods_class", "not_with", "same_vehicle", "max_minutes_aboard"),
    )
    depot, near, far = firm.depot, firm.home[2], FAR_AWAY[0]
    loads = (
        (depot, far, 2, 3000, 6, "chilled", CUSTOMERS[6], "food", "", "south", None),
        (near, far, 2, 1500, 3, "chilled", CUSTOMERS[6], "food", "", "south", None),
        (far, depot, 3, 2400, 4, "", CUSTOMERS[1], "chemicals", "food", "", None),
        (depot, near, 0, 400, 1, "chilled", CUSTOMERS[0], "food", "", "", 90),
    )
    for number, (origin, destination, days, *goods) in enumerate(loads, 1):
        times = f"{day} 06:00", f"{day + timedelta(days=days)} 19:00"
        yield f"L{day:%y%m%d}-{number}", origin, destination, *times, *goods
