"""How orders travelled and how full movements were, for the express planner to learn from."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from .columns import Context, Moment, Number, Place, Text
from .errors import Fault
from .table import Table, in_order


@dataclass(frozen=True, slots=True, kw_only=True)
class PastLegRow:
    reference: str
    origin: str
    destination: str
    departure: datetime
    arrival: datetime
    service: str = ""
    ready: datetime | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class PastLoadRow:
    service: str
    origin: str
    destination: str
    departure: datetime
    local_kg: Decimal
    total_kg: Decimal
    vehicle_type: str = ""


def _load_rules(context: Context) -> Iterator[Fault]:
    if context.failed & {"local_kg", "total_kg"}:
        return
    if not context.values["total_kg"]:
        yield Fault("An empty departure says nothing about its space. Leave it out.", "total_kg")
    elif context.values["local_kg"] > context.values["total_kg"]:
        yield Fault("This is more than the total.", "local_kg")


PAST_LEGS = Table(
    "legs",
    PastLegRow,
    (
        Text(
            "reference",
            "Shipment",
            required=True,
            is_id=True,
            help="The same for each of its legs.",
        ),
        Place("origin", "From", required=True),
        Place("destination", "To", required=True),
        Moment("departure", "Departure", required=True, local_to="origin"),
        Moment("arrival", "Arrival", required=True, local_to="destination"),
        Text("service", "Service", max_length=40),
        Moment("ready", "Ready", local_to="origin", help="For a first leg: when it was picked up."),
    ),
    rules=lambda context: in_order(context, ("ready", "departure"), ("departure", "arrival")),
    examples=(
        ("S1", "DEPOT", "HH", "2026-11-02 22:40", "2026-11-03 01:05", "N1", "2026-11-02 17:00"),
    ),
    identity=("reference", "origin", "departure"),
)

PAST_LOADS = Table(
    "loads",
    PastLoadRow,
    (
        Text("service", "Service", required=True, max_length=40),
        Place("origin", "From", required=True),
        Place("destination", "To", required=True),
        Moment("departure", "Departure", required=True, local_to="origin"),
        Number(
            "local_kg",
            "Local load (kg)",
            required=True,
            decimals=3,
            help="Loaded and unloaded on this leg.",
        ),
        Number(
            "total_kg",
            "Total load (kg)",
            required=True,
            decimals=3,
            help="With through and third-party freight.",
        ),
        Text("vehicle_type", "Vehicle type", max_length=40),
    ),
    rules=_load_rules,
    examples=(("N1", "DEPOT", "HH", "2026-11-02 22:40", "6400", "9100", "40 t"),),
    identity=("service", "origin", "departure"),
)
