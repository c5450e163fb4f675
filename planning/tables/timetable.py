"""The timetable: dated services, and weekly patterns that run across midnight and clock changes."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any
from zoneinfo import ZoneInfo

from .columns import Choice, Context, Day, MomentOrClock, Number, Place, Text, Weekdays, Whole
from .errors import Fault
from .places import Places
from .table import Table, in_order
from .times import on_day

MODES = ("air", "road", "rail", "water")
PATTERN_COLUMNS = ("departure_day_offset", "arrival_day_offset", "valid_from", "valid_until")
# A Monday that no clock change is near, to check a pattern that names no date.
ANY_DAY = date(2027, 1, 11)

DAY = timedelta(days=1)


@dataclass(frozen=True, slots=True, kw_only=True)
class ServiceRow:
    service: str
    origin: str
    destination: str
    departure: datetime | time
    arrival: datetime | time
    network: str = ""
    mode: str = ""
    vehicle_type: str = ""
    cost: Decimal | None = None
    cost_per_kg: Decimal | None = None
    capacity_kg: Decimal | None = None
    capacity_m3: Decimal | None = None
    co2_kg_per_tonne: Decimal | None = None
    on_time_probability: Decimal | None = None
    late_arrival: datetime | time | None = None
    weekdays: str = ""
    departure_day_offset: int | None = None
    arrival_day_offset: int | None = None
    valid_from: date | None = None
    valid_until: date | None = None


def _rules(context: Context) -> Iterator[Fault]:
    values, is_weekly = context.values, "weekdays" in context.values
    if "origin" in values and values["origin"] == values.get("destination"):
        yield Fault("This is the origin too.", "destination")
    if values.get("on_time_probability", 1) < 1 and "late_arrival" not in values:
        yield Fault("Say when it arrives if it is not on time.", "late_arrival")
    if context.failed & {"weekdays", "departure", "arrival"}:
        return
    times = [name for name in ("departure", "arrival", "late_arrival") if name in values]
    if wrong := [name for name in times if isinstance(values[name], time) != is_weekly]:
        needs = "With weekdays, give a time of day." if is_weekly else "Give a date, or weekdays."
        yield from (Fault(needs, name) for name in wrong)
    elif is_weekly:
        yield from in_order(context, ("valid_from", "valid_until"))
        if context.failed & {"origin", "destination", "service"}:
            return
        departs, arrives, _ = times_on(
            values.get("valid_from", ANY_DAY), ServiceRow(**values), context.places
        )
        if arrives <= departs:
            yield Fault("The arrival is not after the departure.", "arrival_day_offset")
    else:
        yield from (
            Fault("This needs weekdays.", name) for name in PATTERN_COLUMNS if name in values
        )
        yield from in_order(context, ("arrival", "late_arrival"))
        if values["arrival"] <= values["departure"]:
            yield Fault("The arrival is not after the departure.", "arrival")


def _link_legs(rows: list[ServiceRow], context: Context) -> list[ServiceRow]:
    """A Monday service that goes on after midnight does so on Tuesday."""
    linked = rows[:1]
    for row in rows[1:]:
        before = linked[-1]
        if row.weekdays and row.departure_day_offset is None and _continues(before, row):
            _, arrives, _ = times_on(row.valid_from or ANY_DAY, before, context.places)
            if offset := days_until(
                row.valid_from or ANY_DAY, row.departure, context.places[row.origin].zone, arrives
            ):
                row = replace(row, departure_day_offset=offset)
                context.notes.append(
                    f"{row.service} leaves {row.origin} {offset} day(s) after it starts."
                )
        linked.append(row)
    return linked


def _continues(before: ServiceRow, row: ServiceRow) -> bool:
    shared = ("network", "service", "weekdays", "valid_from", "valid_until")
    goes_on = row.origin == before.destination and row.destination != before.origin
    return goes_on and all(getattr(before, name) == getattr(row, name) for name in shared)


TIMETABLE = Table(
    "timetable",
    ServiceRow,
    (
        Text(
            "service",
            "Service",
            required=True,
            max_length=40,
            is_id=True,
            help="Such as a flight number.",
        ),
        Place("origin", "From", required=True),
        Place("destination", "To", required=True),
        MomentOrClock(
            "departure",
            "Departure",
            required=True,
            local_to="origin",
            help="2027-01-14 22:40, or 22:40 with weekdays.",
        ),
        MomentOrClock("arrival", "Arrival", required=True, local_to="destination"),
        Text("network", "Network", max_length=60, help="A name for a set of services."),
        Choice("mode", "Mode", choices=MODES),
        Text("vehicle_type", "Vehicle type", max_length=40),
        Number("cost", "Price", help="For each order on a departure."),
        Number("cost_per_kg", "Price per kg", decimals=4),
        Number("capacity_kg", "Capacity (kg)", decimals=3, help="Blank: no limit."),
        Number("capacity_m3", "Capacity (m³)", decimals=3),
        Number(
            "co2_kg_per_tonne",
            "CO₂ (kg per tonne)",
            decimals=3,
            help="Well to wheel. Blank: the default for its mode.",
        ),
        Number(
            "on_time_probability",
            "On-time chance",
            decimals=6,
            most=1,
            help="0 to 1. Blank: from past trips.",
        ),
        MomentOrClock("late_arrival", "Arrival if late", local_to="destination"),
        Weekdays("weekdays", "Weekdays", help="For a weekly pattern: Mon-Fri, or 135."),
        Whole(
            "departure_day_offset",
            "Leaves on day",
            most=60,
            help="For a later leg. 1: the day after.",
        ),
        Whole(
            "arrival_day_offset",
            "Arrives days later",
            least=-1,
            most=90,
            help="Blank: as soon as it can.",
        ),
        Day("valid_from", "Valid from"),
        Day("valid_until", "Valid until"),
    ),
    rules=_rules,
    examples=(
        (
            *("N1", "DEPOT", "HH", "22:40", "01:05", "Night lines", "road", "40 t", "35", "0.04"),
            *("12000", "", "9", "0.95", "02:30", "Mon-Fri", "", "1", "2027-01-01", "2027-12-31"),
        ),
        ("X7", "HH", "DEPOT", "2027-01-14 09:00", "2027-01-14 11:00", "Extras", "road", "", "80"),
    ),
    identity=("service", "origin", "departure", "network", "weekdays", "valid_from"),
    link=_link_legs,
)


def times_on(
    day: date, row: ServiceRow, places: Places
) -> tuple[datetime, datetime, datetime | None]:
    """Departure, arrival and late arrival of the service that starts on `day`."""
    start, end = places[row.origin].zone, places[row.destination].zone
    day += (row.departure_day_offset or 0) * DAY
    departs = on_day(day, _clock(row.departure), start)
    if row.arrival_day_offset is None:
        arrives = _next(row.arrival, end, departs + timedelta(seconds=1))
    else:
        arrives = on_day(day + row.arrival_day_offset * DAY, _clock(row.arrival), end)
    return departs, arrives, _next(row.late_arrival, end, arrives) if row.late_arrival else None


def days_until(day: date, clock: Any, zone: ZoneInfo, not_before: datetime) -> int:
    return max(0, (_next(clock, zone, not_before).astimezone(zone).date() - day).days)


def _next(clock: Any, zone: ZoneInfo, not_before: datetime) -> datetime:
    day = not_before.astimezone(zone).date()
    today = on_day(day, clock, zone)
    return today if today >= not_before else on_day(day + DAY, clock, zone)


def _clock(value: datetime | time) -> time:
    assert isinstance(value, time), "only a weekly pattern has times on any day"
    return value
