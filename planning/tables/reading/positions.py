"""A position or an address from the cells that hold its parts."""

import re
from collections.abc import Mapping
from decimal import Decimal

from planning.tables.addresses import Address, without_postcode
from planning.tables.columns import Context, Degrees, Text
from planning.tables.errors import BadValue, quoted
from planning.tables.locations import LOCATIONS
from planning.tables.sheet import Cell, Columns, is_blank, says_nothing

from . import numerals
from .layout import Layout

Position = tuple[float, float]
Parts = Mapping[str, Cell]
_PAIR = re.compile(r"\(?([+-]?\d{1,3}\.\d+|0)°?[,;/ ] ?([+-]?\d{1,3}\.\d+|0)°?\)?")
_WITH_COMMAS = re.compile(r"\(?([+-]?\d{1,3},\d+)°?(?:[;/ ] ?|, )([+-]?\d{1,3},\d+)°?\)?")
_WITH_SIDES = re.compile(
    r"(\d[^a-z]*[NS]|[NS][^a-z]*?)[,; ]+(\d[^a-z]*[EW]|[EW][^a-z]*)", re.IGNORECASE
)
_TEXT = Text("", "", max_length=300)
DEGREES: list[Degrees] = [c for c in LOCATIONS.columns if isinstance(c, Degrees)]


def text_of(cell: Cell, context: Context) -> str:
    if isinstance(cell, BadValue):
        raise cell
    return "" if is_blank(cell) else str(_TEXT.read(cell, context))


def position_of(parts: Parts, context: Context) -> Position | None:
    degrees = [parts.get(column.name) for column in DEGREES]
    for cell in degrees:
        if isinstance(cell, BadValue):
            raise cell
    if is_blank(degrees[0]) != is_blank(degrees[1]):
        raise BadValue("Give both latitude and longitude, or neither.")
    if not is_blank(degrees[0]):
        north, east = (c.read(cell, context) for c, cell in zip(DEGREES, degrees, strict=True))
        return north, east
    if says_nothing(parts.get("position")):
        return None
    text = text_of(parts["position"], context)
    if (position := pair(text, context)) is None:
        raise BadValue(f"{quoted(text)} is not a position. Write it like 53.0793, 8.8017.")
    return position


def pair(text: str, context: Context) -> Position | None:
    numbers: list[Cell]
    if match := _PAIR.fullmatch(text) or _WITH_COMMAS.fullmatch(text):
        numbers = [Decimal(number.replace(",", ".")) for number in match.groups()]
    elif match := _WITH_SIDES.fullmatch(text):
        numbers = list(map(numerals.degrees, match.groups(), DEGREES))
    else:
        return None
    return position_of({c.name: n for c, n in zip(DEGREES, numbers, strict=True)}, context)


def address_of(parts: Parts, context: Context) -> Address:
    def text(part: str) -> str:
        return "" if says_nothing(parts.get(part)) else text_of(parts[part], context)

    street = ", ".join(filter(None, [f"{text('street')} {text('number')}".strip(), text("line2")]))
    town, postcode = without_postcode(text("town"))
    address = Address(street, text("postcode") or postcode, town, text("state"), text("country"))
    for name, part in zip(Address._fields, address, strict=True):
        LOCATIONS.by_name[name].read(part, context)
    return address


def complete_locations(layout: Layout, columns: Columns, context: Context) -> None:
    """In the table of locations, a pair fills two columns and a house number joins its street."""
    given = {s.target[1:]: s.cells for s in layout.sources if s.target.startswith(":")}
    names = ["street"] * bool(given.keys() & {"number", "line2"})
    names += ["latitude", "longitude"] * ("position" in given)
    given |= {name: columns[name] for name in names if name in columns}
    filled: dict[str, list[Cell]] = {name: [] for name in names}
    for row in zip(*given.values(), strict=True):
        parts = dict(zip(given, row, strict=True))
        for name, cells in filled.items():
            try:
                if name == "street":
                    cells.append(address_of(parts, context).street)
                else:
                    position = position_of(parts, context)
                    cells.append(position and position[name == "longitude"])
            except BadValue as error:
                cells.append(error)
    columns |= filled
