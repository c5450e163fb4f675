from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from .columns import Context, Number, Tags, Text
from .errors import Fault
from .table import Table


@dataclass(frozen=True, slots=True, kw_only=True)
class SubcontractorRow:
    name: str
    base_price: Decimal | None = None
    price_per_km: Decimal | None = None
    price_per_kg: Decimal | None = None
    max_km: Decimal | None = None
    capacity_kg: Decimal | None = None
    skills: tuple[str, ...] = ()


def _rules(context: Context) -> Iterator[Fault]:
    if not context.gives("base_price", "price_per_km", "price_per_kg"):
        yield Fault("Give at least one price.", "base_price")


SUBCONTRACTORS = Table(
    "subcontractors",
    SubcontractorRow,
    (
        Text("name", "Name", required=True),
        Number("base_price", "Price per order"),
        Number("price_per_km", "Price per km", decimals=4, help="From pickup to delivery."),
        Number("price_per_kg", "Price per kg", decimals=4),
        Number("max_km", "Longest trip (km)", help="Blank: no limit."),
        Number("capacity_kg", "Heaviest load (kg)", decimals=3, help="Blank: no limit."),
        Tags("skills", "Skills", help="What it offers, such as “chilled, tail lift”."),
    ),
    rules=_rules,
    examples=(("Example Couriers", "35", "1.1", "0.02", "300", "1200", "tail lift"),),
)
