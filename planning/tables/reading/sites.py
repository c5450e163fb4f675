"""The columns of places: each cell becomes the code of a location, known or new."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import chain, count, islice, repeat
from typing import Any

from planning.tables import gazetteer
from planning.tables.columns import Context, Degrees, Place, Text
from planning.tables.errors import BadValue, Question, TableError, Unsettled, quoted
from planning.tables.globe import km_between
from planning.tables.locating import locate
from planning.tables.locations import LOCATIONS
from planning.tables.places import LocationRow
from planning.tables.sheet import Cell, is_blank
from planning.tables.table import Table

from .amounts import read_amounts
from .dating import Columns
from .layout import Layout
from .limits import MAX_LOOKUPS
from .vocabulary import PLACE_PARTS

SAME_PLACE_KM = 0.2
CODE_LENGTH = 40
LATITUDE, LONGITUDE = (LOCATIONS.by_name[name] for name in ("latitude", "longitude"))
_POSITION = re.compile(r"\(?([+-]?\d{1,3}\.\d+)°?[,;/ ] ?([+-]?\d{1,3}\.\d+)°?\)?")
_WITH_COMMAS = re.compile(r"\(?([+-]?\d{1,3},\d+)°?(?:[;/ ] ?|, )([+-]?\d{1,3},\d+)°?\)?")
_TEXT = Text("", "", max_length=300)


class Sites:
    """New locations are added to the context's places as they are met."""

    def __init__(self, context: Context) -> None:
        self._context, self._places = context, context.places
        self._by_position = {
            _rounded(p.latitude, p.longitude): p for p in self._places.by_code.values()
        }
        self.new: list[LocationRow] = []
        self.looked_up: list[str] = []
        self._lookups = 0

    def read(self, table: Table[Any], layout: Layout, columns: Columns) -> None:
        for column in table.columns:
            parts = self._parts(layout, column.name)
            if isinstance(column, Place) and (parts or column.name in columns):
                cells = [columns.get(column.name), *(parts.get(part) for part in PLACE_PARTS)]
                rows = list(
                    islice(
                        zip(*(own or repeat(None) for own in cells), strict=False),
                        len(layout.numbers),
                    )
                )
                codes = {row: self._code(*row) for row in dict.fromkeys(rows)}
                columns[column.name] = [codes[row] for row in rows]
        if table is LOCATIONS and (parts := self._parts(layout, "")):
            self._position_locations(columns, parts, len(layout.numbers))

    def _parts(self, layout: Layout, name: str) -> Columns:
        parts: Columns = {}
        for part in PLACE_PARTS:
            if source := layout.source(f"{name}:{part}"):
                column = LOCATIONS.by_name.get(part)
                parts[part] = (
                    read_amounts(source, column, set(), self._context)
                    if isinstance(column, Degrees)
                    else source.cells
                )
        return parts

    def _code(
        self, whole: Cell, latitude: Cell, longitude: Cell, pair: Cell, *address: Cell
    ) -> Cell:
        try:
            text = self._text(whole)
            position = self._position(latitude, longitude, pair)
            if position is None and not self._places.candidates(text):
                position, text = (found, "") if (found := self._pair(text)) else (None, text)
            if position:
                return self._at(position, text or self._address("", *address)).code
            # With a street and no town, the cell is the town and not the place itself.
            is_town = not is_blank(address[0]) and is_blank(address[2])
            if text in self._places.by_code or (not is_town and self._places.candidates(text)):
                return self._known(text)
            return self._named(self._address(text, *address))
        except BadValue as error:
            return error

    def _known(self, text: str) -> str:
        codes = self._places.candidates(text)
        if len(codes) == 1:
            return codes[0]
        options = {code: f"{self._places[code].label} ({code})" for code in codes[:20]}
        message = f"{quoted(text)} could be {' or '.join(codes[:5])}. Say which, or use the code."
        return self._context.inquiry.require(Question(f"place.{text}", message, options))

    def _named(self, text: str) -> str | None:
        if not text or self._places.candidates(text[:100]):
            return self._known(text[:100]) if text else None
        try:
            site = self._locate(text)
        except Unsettled:
            raise
        except BadValue as error:
            raise BadValue(
                f"There is no location {quoted(text)}. {str(error).replace(quoted(text), 'It')}"
            ) from error
        position = _rounded(site.latitude, site.longitude)
        if position not in self._by_position:
            self.looked_up.append(text)
            self._context.notes.append(f"{quoted(text)} is placed at {site}.")
        return (self._by_position.get(position) or self._add(position, text, site.time_zone)).code

    def _locate(self, text: str, code: str = "") -> gazetteer.Site:
        self._lookups += 1
        if self._lookups > MAX_LOOKUPS:
            raise TableError.of(
                f"The file has over {MAX_LOOKUPS:,} places to look up. Give their positions."
            )
        return locate(text, self._context, code)

    def _at(self, position: tuple[float, float], name: str) -> LocationRow:
        here = LocationRow(code="", latitude=position[0], longitude=position[1], time_zone="")
        namesakes = [self._places[code] for code in self._places.candidates(name)] if name else []
        near = (place for place in namesakes[:20] if km_between(place, here) <= SAME_PLACE_KM)
        if known := next(near, None) or self._by_position.get(position):
            return known
        town = gazetteer.nearest_town(*position)
        return self._add(position, name, town.time_zone, f"Near {town.name}")

    def _add(
        self, position: tuple[float, float], name: str, zone: str, fallback: str = ""
    ) -> LocationRow:
        spot = f"{position[0]:.5f} {position[1]:.5f}"
        wishes = (name[:CODE_LENGTH].strip(), f"{name[:18].strip()} {spot}".strip())
        codes = chain(wishes, (f"{spot} {number}" for number in count(2)))
        code = next(code for code in codes if code and not self._places.candidates(code))
        place = LocationRow(
            code=code,
            name=(name or fallback)[:100].strip(),
            latitude=position[0],
            longitude=position[1],
            time_zone=zone,
        )
        self._places.add(place)
        self._by_position[position] = place
        self.new.append(place)
        return place

    def _position_locations(self, columns: Columns, parts: Columns, size: int) -> None:
        """In the table of locations, a row's own address or pair fills its two columns."""

        def cell(source: Columns, name: str, row: int) -> Cell:
            return source[name][row] if name in source else None

        rows: list[Sequence[Cell]] = []
        for row in range(size):
            found: Sequence[Cell] = cell(columns, "latitude", row), cell(columns, "longitude", row)
            try:
                if all(map(is_blank, found)):
                    pair, *address = (cell(parts, name, row) for name in list(PLACE_PARTS)[2:])
                    name = (
                        ""
                        if not all(map(is_blank, address[:3]))
                        else self._text(cell(columns, "name", row) or cell(columns, "code", row))
                    )
                    site = (
                        None if not is_blank(pair) else self._locate(self._address(name, *address))
                    )
                    found = (
                        (site.latitude, site.longitude)
                        if site
                        else self._position(None, None, pair) or found
                    )
            except BadValue as error:
                found = error, 0.0
            rows.append(found)
        columns["latitude"], columns["longitude"] = ([row[at] for row in rows] for at in (0, 1))

    def _address(self, text: str, street: Cell, postcode: Cell, town: Cell, country: Cell) -> str:
        """A postcode is of use only with a street: the list of towns has none."""
        road, area, place, land = map(self._text, (street, postcode, town, country))
        text = f"{road}, {area} {place or text}" if road else place or text
        return ", ".join(filter(None, [" ".join(text.split()).strip(" ,"), text and land]))

    def _position(self, latitude: Cell, longitude: Cell, pair: Cell) -> tuple[float, float] | None:
        if is_blank(latitude) != is_blank(longitude):
            raise BadValue("Give both latitude and longitude, or neither.")
        if not is_blank(latitude):
            for cell in (latitude, longitude):
                if isinstance(cell, BadValue):
                    raise cell
            return _rounded(
                LATITUDE.read(latitude, self._context), LONGITUDE.read(longitude, self._context)
            )
        position = self._pair(self._text(pair))
        if position is None and not is_blank(pair):
            raise BadValue(f"{quoted(pair)} is not a position. Write it like 53.0793, 8.8017.")
        return position

    def _pair(self, text: str) -> tuple[float, float] | None:
        match = _POSITION.fullmatch(text) or _WITH_COMMAS.fullmatch(text)
        if match is None:
            return None
        latitude, longitude = (Decimal(number.replace(",", ".")) for number in match.groups())
        return self._position(latitude, longitude, None)

    def _text(self, cell: Cell) -> str:
        if isinstance(cell, BadValue):
            raise cell
        return "" if is_blank(cell) else str(_TEXT.read(cell, self._context))


def _rounded(latitude: float, longitude: float) -> tuple[float, float]:
    return round(latitude, 6), round(longitude, 6)
