"""A file of routes to bid."""

import re
from dataclasses import dataclass
from decimal import Decimal

from planning.carriers.scoping import current_style
from planning.tables.columns import Context, Number, Text
from planning.tables.errors import BadValue, TableError, quoted
from planning.tables.reading.files import read_file
from planning.tables.sheet import Cell
from planning.tables.table import Table

from .bidding import StatedBid

MAX_ROWS = 200


@dataclass(frozen=True, slots=True, kw_only=True)
class BidRow:
    route: str
    vehicle: str
    lots: tuple[int, ...]
    price: Decimal | None = None


class LotNumbers(Text):
    def read(self, cell: Cell, context: Context) -> tuple[int, ...]:
        text = super().read(cell, context)
        if not re.fullmatch(r"[0-9]+([ ,;]+[0-9]+)*", text):
            raise BadValue(f"{quoted(text)} is not a list of lot numbers. Write it like 3 17 42.")
        return tuple(map(int, re.findall("[0-9]+", text)))


BIDS = Table(
    "bids",
    BidRow,
    (
        Text("route", "Route", required=True, help="Any name. It stays with you."),
        Text("vehicle", "Vehicle", required=True),
        LotNumbers("lots", "Lots", required=True),
        Number("price", "Price", help="Blank: your own cost."),
    ),
    rules=lambda context: (),
    examples=(("North", "12 t box", "3 17 42", "480"),),
)


def read_bids(content: bytes) -> dict[int, StatedBid]:
    rows = read_file(BIDS, content, style=current_style()).checked().rows
    if not 1 <= len(rows) <= MAX_ROWS:
        raise TableError.of(f"A file holds 1 to {MAX_ROWS} routes, and this one has {len(rows):,}.")
    return {number: StatedBid(row.lots, row.vehicle, row.price) for number, row in rows.items()}
