"""Whether a row's place is a known location. A name alone never beats an address."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from planning.tables import towns
from planning.tables.addresses import Address
from planning.tables.columns import Context
from planning.tables.errors import Question, quoted
from planning.tables.globe import Point, km_between
from planning.tables.locating import at_address
from planning.tables.places import LocationRow

from .positions import Position

SAME_PLACE_KM = 0.2
SAME_ADDRESS_KM = 1
SAME_TOWN_KM = 20
ANOTHER = "new"  # The answer for a place that is none of those offered.
MOST_OFFERED = 20
SAME, OTHER, UNCLEAR, UNCHECKED = "same", "other", "unclear", "unchecked"


class Matcher:
    def __init__(self, context: Context) -> None:
        self._context, self._places = context, context.places
        self._by_position: dict[Position, list[str]] = defaultdict(list)
        self._by_street: dict[str, list[str]] = defaultdict(list)
        self.completed: dict[str, LocationRow] = {}  # As they were before they got an address.
        for place in self._places.by_code.values():
            self._index(place)

    def add(self, place: LocationRow) -> None:
        self._places.add(place)
        self._index(place)

    def at(self, position: Position, name: str, address: Address) -> LocationRow | None:
        """Two consignees in one building are two locations."""
        here = LocationRow(code="", latitude=position[0], longitude=position[1], time_zone="")
        codes = self._places.called(name[:100]) if name else self._by_position.get(position, [])
        for place in map(self._places.__getitem__, codes):
            is_there = km_between(place, here) <= SAME_PLACE_KM
            if is_there and not _differences(place.address, address) & {"street", "postcode"}:
                return place
        return None

    def neighbour(self, address: Address) -> LocationRow | None:
        """Another firm at that very address, whose exact position is known."""
        codes = self._by_street.get(address.comparable().street, ()) if address.postcode else ()
        found = (self._places[code] for code in codes)
        exact = (place for place in found if place.postcode and not place.approximate)
        return next((p for p in exact if "postcode" not in _differences(p.address, address)), None)

    def town_at(self, position: Position, address: Address) -> LocationRow | None:
        """The location that stands for a whole town, under whatever spelling."""
        found = map(self._places.__getitem__, self._by_position.get(position, ()))
        named = (p for p in found if not p.street and (not p.town or towns.parsed(p.label)))
        return next((p for p in named if "postcode" not in _differences(p.address, address)), None)

    def named(self, text: str, name: str, address: Address) -> LocationRow | None:
        label = text or name
        codes = [text]
        is_a_code = text in self._places.by_code and self._places[text].label != text
        if not is_a_code:
            codes = self._places.called(label[:100]) or (
                self._places.called(name[:100]) if name else []
            )
        if not label:
            street = address.comparable().street
            codes = self._by_street.get(street, []) if street else self._of_town(address)
        found = [self._places[code] for code in codes]
        if not any(address):
            return self._one_of(found, label)
        verdicts = {place.code: self._compare(place, address) for place in found}
        if same := [place for place in found if verdicts[place.code] == SAME]:
            return self._one_of(same, f"{label}, {address}".strip(", "))
        open_ = [place for place in found if verdicts[place.code] != OTHER or is_a_code]
        if len(open_) == 1 and verdicts[open_[0].code] == UNCHECKED and label:
            return self._complete(open_[0], address)
        return self._asked(open_, label, address) if open_ else None

    def _of_town(self, address: Address) -> list[str]:
        names = str(address), address.town
        return list(
            dict.fromkeys(code for name in names if name for code in self._places.called(name))
        )

    def _one_of(self, found: Sequence[LocationRow], text: str) -> LocationRow | None:
        if len(found) < 2:
            return next(iter(found), None)
        if text in self._places.by_code:
            return self._places[text]
        codes = " or ".join(place.code for place in found[:5])
        message = f"{quoted(text)} could be {codes}. Say which, or use the code."
        return self._places[
            self._context.inquiry.require(Question(f"place.{text}", message, _options(found)))
        ]

    def _asked(
        self, found: Sequence[LocationRow], label: str, address: Address
    ) -> LocationRow | None:
        text = f"{label}, {address}".strip(", ")
        codes = " or ".join(place.code for place in found[:5])
        message = f"The address in “{text}” may not be that of your location {codes}. Which is it?"
        options = _options(found) | {ANOTHER: "Another place"}
        answer = self._context.inquiry.require(Question(f"site.{text}", message, options))
        return None if answer == ANOTHER else self._places[answer]

    def _is_mapped_elsewhere(self, place: LocationRow, address: Address) -> bool:
        """Villages have streets of the same name, and the list of towns cannot tell them apart."""
        book = self._context.address_book
        if not book or place.approximate or not _differences(place.address, address) - {"street"}:
            return False
        return any(m.is_sure and km_between(m, place) > SAME_ADDRESS_KM for m in book.find(address))

    def _compare(self, place: LocationRow, address: Address) -> str:
        if self._is_mapped_elsewhere(place, address):
            return OTHER
        stored, given = towns.with_town(place.address).comparable(), address.comparable()
        differences = _differences(place.address, address)
        if stored.postcode and stored.postcode == given.postcode:
            differences &= {"street"}  # The town is then only spelled in another way.
        elif given.town and (
            not stored.town or differences - {"street"} or given.postcode or given[3:] != stored[3:]
        ):
            if (verdict := self._compare_towns(place, address)) != SAME:
                return verdict
            differences -= {"town", "state", "country"}
        elif not given.town and not stored.street and not stored.postcode and any(given[:2]):
            return UNCLEAR
        elif not given.town and any(given[3:]):
            if not (stored[3:] == given[3:] or towns.may_lie_in(place, address)):
                return UNCLEAR
            differences -= {"state", "country"}
        if differences >= {"street", "postcode"}:
            return OTHER
        if differences:
            return (
                OTHER if place.approximate and not differences - {"street", "postcode"} else UNCLEAR
            )
        if not given.street or stored.street:
            return SAME
        site = at_address(address, self._context)
        return (
            OTHER
            if site and not place.approximate and km_between(site, place) > SAME_ADDRESS_KM
            else UNCHECKED
        )

    def _compare_towns(self, place: LocationRow, address: Address) -> str:
        stored, given = towns.with_town(place.address).comparable(), address.comparable()
        is_spelled_alike = stored.town == given.town
        if is_spelled_alike and stored.street and stored.street == given.street:
            return SAME
        found = towns.namesakes(address)
        near = [site for site in found if _is_in(place, site, site.population)]
        if not found:
            return SAME if is_spelled_alike else UNCLEAR
        if not near:
            return OTHER
        is_doubtful = address.postcode and len(towns.likely(address, self._places)) > 1
        return UNCLEAR if is_doubtful and not stored.postcode else SAME

    def _complete(self, place: LocationRow, address: Address) -> LocationRow | None:
        """The first address given for a location that has none becomes its own."""
        text = "Some of your locations have no address, and the file gives one in their town."
        options = {"keep": "It is theirs: store it", "new": "Those are other places"}
        if self._context.inquiry.assume(Question("addresses", text, options, "keep")) == ANOTHER:
            return None
        self.completed[place.code] = place
        place = replace(place, **place.address.completed(address)._asdict())
        self.add(place)
        self._context.notes.append(f"Your location {place.code} gets the address {address}.")
        return place

    def _index(self, place: LocationRow) -> None:
        self._by_position[place.latitude, place.longitude].append(place.code)
        if place.street:
            self._by_street[towns.with_town(place.address).comparable().street].append(place.code)


def _is_in(place: Point, town: Point, population: int) -> bool:
    return km_between(place, town) <= SAME_TOWN_KM * (2 if population > 10**6 else 1)


def _differences(stored: Address, given: Address) -> set[str]:
    pairs = zip(
        Address._fields, towns.with_town(stored).comparable(), given.comparable(), strict=True
    )
    return {part for part, old, new in pairs if old and new and old != new}


def _options(found: Sequence[LocationRow]) -> dict[str, str]:
    return {place.code: f"{place.label} ({place.code})" for place in found[:MOST_OFFERED]}
