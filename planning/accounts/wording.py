"""Prices and methods in words."""

from collections.abc import Iterable
from typing import Any

import msgspec

from planning.formats import money, number
from planning.tables.cents import from_cents

from .pricing import Line, Part, Why

UNPRICED: dict[str, str] = {
    Why.NO_RATES: "It states no revenue, and you have no rates.",
    Why.NO_CARD: "You have no rates on its customer's card.",
    Why.NO_POSTCODE: "The rates go by postcode, and its location has none.",
    Why.NO_ZONE: "No zone has its postcode and country.",
    Why.NOT_VALID: "No rate of its zone is valid on its day.",
    Why.NO_DISTANCE: "The rates go by distance, and its own could not be worked out.",
    Why.NO_MEASURE: "It does not state the weight, pallets or loading metres that the rates go by.",
    Why.NO_BAND: "No band of its zone has its size or distance.",
    Why.PARTNERS: "It is a partner's order, with no price on record.",
}
EMISSIONS_METHOD = (
    "The figures are CO₂e from well to wheel, for every leg and attempt of an order.",
    "They rest on planned distances, and not on fuel that was measured.",
    "A route's emissions, with its empty running, are shared among its loads by tonne-km.",
    "Where a vehicle or service states no factor, a default stands in, and the order says so. "
    "The defaults are from the UK Government's conversion factors for greenhouse gas reporting "
    "of 2025, and for ships from Germany's Umweltbundesamt.",
    "The sharing follows ISO 14083 and the GLEC Framework in outline. Hubs and cooling are left "
    "out, and the figures are not certified.",
)
_UNITS = {"m3": "m³", "ldm": "loading metres"}


def why_unpriced(order: Any) -> str:
    """An order has no account while nothing could price it."""
    account = getattr(order, "account", None)
    return UNPRICED.get(account.why_unpriced if account else Why.NO_RATES, "")


def working(lines: Iterable[Any]) -> list[dict[str, Any]]:
    """Of lines, as they are or as they are stored."""
    return [
        {"part": line.part.value, "text": _sentence(line), "amount": from_cents(line.cents)}
        for line in msgspec.convert(lines, list[Line], from_attributes=True)
    ]


def _sentence(line: Line) -> str:
    unit = _UNITS.get(line.unit, line.unit)
    quantity = f"{number(line.quantity)} {unit.removesuffix('s') if line.quantity == 1 else unit}"
    rate = money(line.rate) if (line.rate or 0) * 100 % 1 == 0 else number(line.rate, 4)
    match line.part:
        case Part.STATED:
            return "The revenue that the order states"
        case Part.SETTLED:
            return "Its part of what the exchange paid for the work that you won"
        case Part.CHARGEABLE:
            kg = (line.quantity or 0) * (line.rate or 0)
            return f"Chargeable weight: {quantity} at {number(line.rate)} kg is {number(kg)} kg"
        case Part.MINIMUM:
            return f"Up to the minimum of {rate}"
        case Part.WAITING:
            return f"{line.name}: {quantity} at {rate} an hour"
    if line.unit == "percent":
        return f"{line.name}: {number(line.quantity)}% of {rate}"
    return f"{line.name}: {quantity} at {rate}" if line.unit else line.name
