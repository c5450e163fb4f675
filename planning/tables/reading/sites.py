"""The columns of places: each cell, with the parts beside it, becomes the code of a location."""

from dataclasses import replace
from typing import Any

from planning.tables import gazetteer, towns
from planning.tables.addresses import Address
from planning.tables.columns import Context, Place
from planning.tables.errors import BadValue, TableError, Unsettled, quoted
from planning.tables.gazetteer import Site
from planning.tables.locating import locate, on_the_map, placed
from planning.tables.places import LocationRow
from planning.tables.sheet import Cell, Columns
from planning.tables.table import Table

from . import ids, positions
from .layout import Layout
from .limits import MAX_LOOKUPS
from .matching import Matcher
from .positions import Parts, Position
from .vocabulary import PLACE_PARTS


class Sites:
    """New locations are added to the context's places as they are met."""

    def __init__(self, context: Context) -> None:
        self._context, self._places, self._matcher = context, context.places, Matcher(context)
        self.new: dict[str, LocationRow] = {}
        self.looked_up: list[str] = []
        self._lookups: set[Address] = set()

    @property
    def completed(self) -> dict[str, LocationRow]:
        """The stored locations that the file gives an address, as they were."""
        return {code: old for code, old in self._matcher.completed.items() if code not in self.new}

    def read(self, table: Table[Any], layout: Layout, columns: Columns, degrees: Columns) -> None:
        """`degrees` are the latitudes and longitudes as numbers, by target."""
        for name in (column.name for column in table.columns if isinstance(column, Place)):
            given = {"": columns[name]} if name in columns else {}
            for part in PLACE_PARTS:
                if source := layout.source(f"{name}:{part}"):
                    given[part] = degrees.get(source.target, source.cells)
            is_a_stop = name == "destination" and given and not given.keys() & {"", "name"}
            if (
                is_a_stop
                and "street" in given
                and "customer" in columns
                and not layout.source("origin:street")
            ):
                given["name"] = columns["customer"]  # On a stop list, that is whom the stop is at.
            if given:
                rows = list(zip(*given.values(), strict=True))
                codes = {
                    row: self._code(dict(zip(given, row, strict=True)))
                    for row in dict.fromkeys(rows)
                }
                columns[name] = [codes[row] for row in rows]

    def _code(self, parts: Parts) -> Cell:
        context = self._context
        try:
            text, name = (positions.text_of(parts.get(part), context) for part in ("", "name"))
            position, address = (
                positions.position_of(parts, context),
                positions.address_of(parts, context),
            )
            if position is None and not self._places.candidates(text):
                position, text = (
                    (found, "") if (found := positions.pair(text, context)) else (None, text)
                )
            if position == (0, 0):
                if not (text or name or any(address)):
                    raise BadValue("0, 0 is no position.")
                context.notes.append("0, 0 is no position, and is read as blank.")
                position = None
            if (
                text
                and not address.town
                and (name or any(address))
                and self._is_a_town(text, address)
            ):
                text, address = "", address._replace(town=text)
            if position:
                return self._at(position, text, name, towns.with_town(address)).code
            if not (text or name or any(address)):
                return None
            return self._named(text, name, towns.with_town(address)).code
        except BadValue as error:
            return error

    def _is_a_town(self, text: str, address: Address) -> bool:
        """Beside a street with no town, "To" or "Lieferort" may be the town."""
        known = self._places.by_code.get(text)
        if (known and known.label != text) or towns.with_town(address).town:
            return False
        found = towns.namesakes(address._replace(town=text))
        # A customer's name may well be some town's nickname.
        return any(site.is_called(text) or not self._places.called(text) for site in found)

    def _at(self, position: Position, text: str, name: str, address: Address) -> LocationRow:
        if known := self._matcher.at(position, text or name, address):
            return known
        town = gazetteer.nearest_town(*position)
        site = Site(f"Near {town.name}", town.country, *position, town.time_zone, is_exact=True)
        return self._add(site, text, name, address)

    def _named(self, text: str, name: str, address: Address) -> LocationRow:
        if known := self._matcher.named(text, name, address):
            return known
        label = text or name or str(address)
        if not any(address):
            if airport := gazetteer.find_airport(label):
                return self._matcher.at(_rounded(airport), "", address) or self._found(
                    airport, label, "", address
                )
            address = towns.parsed(label) or Address(town=label)
            if (address.street or address.postcode) and (
                known := self._matcher.named("", "", address)
            ):
                return known
        elif not (address.street or address.town):
            address = address.completed(towns.parsed(label) or Address(town=text or name))
        if known := self._matcher.neighbour(address):
            return self._at((known.latitude, known.longitude), text, name, address)
        site = self._locate(address, label)
        is_only_a_town = not (name or address.street or (text and address.town not in text))
        if is_only_a_town and (known := self._matcher.town_at(_rounded(site), address)):
            return known
        return self._found(site, text, name, address)

    def _found(self, site: Site, text: str, name: str, address: Address) -> LocationRow:
        place = self._add(site, text, name, address)
        if not site.match:  # That is sure, or has been asked about already.
            self.looked_up.append(place.label)
        self._context.notes.append(placed(quoted(place.label), site))
        return place

    def _locate(self, address: Address, label: str) -> Site:
        if site := on_the_map(address, self._context):
            return site
        self._lookups.add(address if self._context.geocoder else Address(town=address.town))
        if len(self._lookups) > MAX_LOOKUPS:
            raise TableError.of(
                f"The file has over {MAX_LOOKUPS:,} places to look up. Give their positions."
            )
        try:
            return locate(address, self._context)
        except Unsettled:
            raise
        except BadValue as error:
            why = str(error).replace(quoted(label), "It")
            raise BadValue(f"There is no location {quoted(label)}. {why}") from error

    def _add(self, site: Site, text: str, name: str, address: Address) -> LocationRow:
        latitude, longitude = _rounded(site)
        spot, wish = f"{latitude:.5f} {longitude:.5f}", text or name or str(address)
        codes = (
            ids.shortened(wish, address.postcode or address.town[:20] or spot)
            if wish
            else ids.shortened(spot)
        )
        place = LocationRow(
            code=next(code for code in codes if code and not self._places.candidates(code)),
            name=(name or wish or site.name)[:100].strip(),
            latitude=latitude,
            longitude=longitude,
            time_zone=site.time_zone,
            approximate=not site.is_exact,
        )
        # A town's name may still have the code that was asked about: "Salem, IN".
        parts = address._replace(town=address.town.partition(",")[0])._asdict()
        place = self.new[place.code] = replace(
            place, **{n: part[:200] for n, part in parts.items()}
        )
        self._matcher.add(place)
        return place


def _rounded(site: Site) -> Position:
    return round(site.latitude, 6), round(site.longitude, 6)
