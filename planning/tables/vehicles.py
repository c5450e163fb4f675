import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, time
from decimal import Decimal
from typing import Any

from .columns import (
    Choice,
    ClockTime,
    Context,
    Flag,
    Moment,
    Number,
    Pairs,
    Place,
    Tags,
    Text,
    Whole,
)
from .emissions import FUELS, fuel_named
from .errors import Fault, quoted
from .locations import phone
from .speeds import Speeds
from .table import EXTRAS, Table, in_order

BREAK = ("break_from", "break_until", "break_minutes")
# As in the European Union's rules on driving time.
REST_AFTER_MINUTES, REST_MINUTES = 270, 45
EU = "eu"
LEAST_SPEED_FACTOR = Decimal("0.1")
LEAST_GROSS_KG = 100
DAY_MINUTES = 24 * 60


@dataclass(frozen=True, slots=True, kw_only=True)
class VehicleRow:
    name: str
    count: int = 1
    start: str
    end: str | None = None
    shift_start: time | None = None
    shift_end: time | None = None
    available_from: datetime | None = None
    available_until: datetime | None = None
    capacity_kg: Decimal | None = None
    capacity_m3: Decimal | None = None
    capacity_pallets: Decimal | None = None
    fixed_cost: Decimal | None = None
    cost_per_km: Decimal | None = None
    cost_per_hour: Decimal | None = None
    skills: tuple[str, ...] = ()
    break_from: time | None = None
    break_until: time | None = None
    break_minutes: int | None = None
    rests: bool = False
    rest_after_minutes: int | None = None
    rest_minutes: int | None = None
    max_driving_minutes: int | None = None
    max_km: Decimal | None = None
    max_stops: int | None = None
    speed_factor: Decimal | None = None
    capacity_ldm: Decimal | None = None
    vehicle_type: str = ""
    driver: str = ""
    driver_phone: str = ""
    extras: Pairs = ()
    driving_rules: str = ""
    home_at_night: bool = False
    hourly_speeds: str = ""
    profile: str = ""
    gross_kg: Decimal | None = None
    height_m: Decimal | None = None
    driver_needs: tuple[str, ...] = ()
    fuel: str = ""
    fuel_per_100km: Decimal | None = None
    co2e_per_fuel_unit: Decimal | None = None


def _rules(context: Context) -> Iterator[Fault]:
    values = context.values
    yield from in_order(context, ("available_from", "available_until"))
    if values.keys() & set(BREAK):
        for name in (name for name in BREAK if name not in values):
            yield Fault(f"A break needs all of {', '.join(BREAK)}.", name)
    if values.keys() & {"rest_after_minutes", "rest_minutes"}:
        values["rests"] = True
    if values.get("home_at_night") and not context.gives("shift_end"):
        yield Fault("This needs the end of a daily shift.", "home_at_night")
    if values.get("speed_factor", 1) < LEAST_SPEED_FACTOR:
        yield Fault(f"It must be at least {LEAST_SPEED_FACTOR}.", "speed_factor")
    if 0 < values.get("gross_kg", 0) < LEAST_GROSS_KG:
        yield Fault(f"It is in kg, so 7.5 t is 7500. The least is {LEAST_GROSS_KG}.", "gross_kg")
    if fuel_named(values.get("fuel", "")) is None and not context.gives("co2e_per_fuel_unit"):
        context.notes.append(f"The fuel {quoted(values['fuel'])} has no default for its CO₂e.")
    if not context.gives("fixed_cost", "cost_per_km", "cost_per_hour"):
        context.notes.append("A vehicle with no costs is planned at 1 per km.")


VEHICLES = Table(
    "vehicles",
    VehicleRow,
    (
        Text(
            "name",
            "Name",
            required=True,
            is_id=True,
            help="A registration, or a type such as “12 t box”.",
        ),
        Whole("count", "How many", most=10_000, help="Blank: 1."),
        Place("start", "Starts at", required=True),
        Place("end", "Ends at", help="Blank: the route ends at its last stop."),
        ClockTime("shift_start", "Daily shift from"),
        ClockTime("shift_end", "Daily shift until", help="May be past midnight."),
        Moment("available_from", "Available from", local_to="start", help="Blank: always."),
        Moment("available_until", "Available until", local_to="start", closes=True),
        Number("capacity_kg", "Capacity (kg)", decimals=3, help="Blank: no limit. 0: none."),
        Number("capacity_m3", "Capacity (m³)", decimals=3),
        Number("capacity_pallets", "Capacity (pallets)", decimals=3),
        Number("fixed_cost", "Cost per route", help="Paid once if the vehicle is used."),
        Number("cost_per_km", "Cost per km", decimals=4, help="1 if all three costs are blank."),
        Number("cost_per_hour", "Cost per hour", decimals=4),
        Tags("skills", "Skills", help="What it offers, such as “chilled, tail lift”."),
        ClockTime("break_from", "Break starts from"),
        ClockTime("break_until", "Break starts by"),
        Whole("break_minutes", "Break (min)", least=1, most=DAY_MINUTES),
        Flag(
            "rests", "Rests after driving", help="45 minutes after 4.5 hours, unless stated here."
        ),
        Whole("rest_after_minutes", "Rest after driving (min)", least=30, most=DAY_MINUTES),
        Whole("rest_minutes", "Rest (min)", least=1, most=DAY_MINUTES),
        Whole("max_driving_minutes", "Longest driving (min)", help="Blank: no limit."),
        Number("max_km", "Longest route (km)"),
        Whole("max_stops", "Most stops", help="A visit is one, however many orders it is for."),
        Number("speed_factor", "Speed factor", most=5, help="0.8 is a fifth slower. Blank: 1."),
        Number("capacity_ldm", "Capacity (loading metres)", decimals=3),
        Text("vehicle_type", "Type", max_length=40, descriptive=True),
        Text("driver", "Driver", descriptive=True, help="Who usually drives it."),
        phone("driver_phone", "Driver's phone"),
        Choice(
            "driving_rules",
            "Driving rules",
            choices=(EU,),
            help="eu: the breaks, limits and rests of Regulation (EC) 561/2006.",
        ),
        Flag(
            "home_at_night", "Home at night", help="In a plan of several days, it never stays out."
        ),
        Speeds(
            "hourly_speeds",
            "Speeds by the hour",
            help="Such as Mon-Fri 07:00-09:00 60%; 16:00-18:00 75%.",
        ),
        Text("profile", "Profile", max_length=40, help="Chooses among your own distances."),
        Number(
            "gross_kg",
            "Gross weight (kg)",
            most=200_000,
            help="As permitted. It chooses the roads.",
        ),
        Number("height_m", "Height (m)", most=10, help="Blank: the usual for its weight."),
        Tags(
            "driver_needs",
            "Driver needs",
            descriptive=True,
            help="The qualifications that it takes to drive it, such as “C+E”.",
        ),
        Text("fuel", "Fuel", descriptive=True, help=f"{', '.join(FUELS)}. Blank: diesel."),
        Number(
            "fuel_per_100km",
            "Fuel per 100 km",
            most=10_000,
            descriptive=True,
            help="In litres, kg of gas or kWh. Blank: a default for its weight.",
        ),
        Number(
            "co2e_per_fuel_unit",
            "CO₂e per unit of fuel",
            decimals=4,
            most=100,
            descriptive=True,
            help="In kg, from well to wheel. Blank: the default for its fuel.",
        ),
        EXTRAS,
    ),
    rules=_rules,
    examples=(
        (
            *("12 t box", "3", "DEPOT", "DEPOT", "06:00", "18:00", "", ""),
            *("5500", "40", "18", "90", "0.62", "32", "tail lift"),
            *("11:00", "13:30", "30", "yes", "", "", "540", "", "", "0.9"),
        ),
    ),
)


def with_shown_names(text: str, single: Iterable[str]) -> str:
    """As `shown_name`, within a sentence. `single` are the types that have one vehicle."""
    for name in single if " #1" in text else ():
        text = re.sub(rf"(?<![^ ])({re.escape(name)}) #1(?!\d)", r"\1", text)
    return text


def shown_name(title: str, count: int) -> str:
    """A type with one vehicle has no “#1”. Files and the API keep it, as programs rely on it."""
    return re.sub(r" #1(?=(, [^#]*)?$)", "", title) if count == 1 else title


def cost_per_km(vehicle: Any) -> float:
    """One that states no cost at all is planned for the shortest way."""
    return 1.0 if states_no_cost(vehicle) else float(vehicle.cost_per_km or 0)


def states_no_cost(vehicle: Any) -> bool:
    return {vehicle.fixed_cost, vehicle.cost_per_km, vehicle.cost_per_hour} == {None}
