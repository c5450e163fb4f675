"""Past trips, planned and actual, to learn delays from."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from .columns import Choice, Context, Flag, Moment, Place, Text
from .errors import Fault
from .table import Table, in_order
from .timetable import MODES


@dataclass(frozen=True, slots=True, kw_only=True)
class TripRow:
    service: str
    origin: str
    destination: str
    departure: datetime
    arrival: datetime
    actual_departure: datetime | None = None
    actual_arrival: datetime | None = None
    cancelled: bool = False
    mode: str = ""


def _rules(context: Context) -> Iterator[Fault]:
    yield from in_order(context, ("departure", "arrival"), ("actual_departure", "actual_arrival"))
    if not (context.gives("actual_arrival") or context.values.get("cancelled") or context.failed):
        yield Fault("Give the actual arrival, or mark the trip as cancelled.", "actual_arrival")


HISTORY = Table(
    "history",
    TripRow,
    (
        Text("service", "Service", required=True, max_length=40, is_id=True),
        Place("origin", "From", required=True),
        Place("destination", "To", required=True),
        Moment("departure", "Planned departure", required=True, local_to="origin"),
        Moment("arrival", "Planned arrival", required=True, local_to="destination"),
        Moment("actual_departure", "Actual departure", local_to="origin"),
        Moment("actual_arrival", "Actual arrival", local_to="destination"),
        Flag("cancelled", "Cancelled", help="yes or no"),
        Choice("mode", "Mode", choices=MODES),
    ),
    rules=_rules,
    examples=(
        (
            *("N1", "DEPOT", "HH", "2026-11-02 22:40", "2026-11-03 01:05"),
            *("2026-11-02 22:55", "2026-11-03 01:35", "no", "road"),
        ),
    ),
    identity=("service", "origin", "departure"),
)
