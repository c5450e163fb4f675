from dataclasses import dataclass
from decimal import Decimal

from .columns import Number, Place, Text
from .table import Table


@dataclass(frozen=True, slots=True, kw_only=True)
class DistanceRow:
    origin: str
    destination: str
    km: Decimal
    minutes: Decimal
    profile: str = ""


DISTANCES = Table(
    "distances",
    DistanceRow,
    (
        Place("origin", "From", required=True),
        Place("destination", "To", required=True, help="The way back is the same unless listed."),
        Number("km", "Distance (km)", required=True, decimals=3, most=100_000),
        Number("minutes", "Driving time (min)", required=True, most=100_000),
        Text("profile", "Profile", max_length=40, help="Only for vehicles of it. Blank: for all."),
    ),
    rules=lambda context: (),
    examples=(("DEPOT", "HH", "124.5", "95"),),
    identity=("origin", "destination", "profile"),
)
