"""The locations that the rows of a table may refer to."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from zoneinfo import ZoneInfo

from .addresses import Address
from .errors import BadValue, quoted
from .folding import fold


@dataclass(frozen=True, slots=True, kw_only=True)
class LocationRow:
    code: str
    name: str = ""
    latitude: float
    longitude: float
    time_zone: str
    handling_minutes: Decimal | None = None
    opening_hours: str = ""
    street: str = ""
    postcode: str = ""
    town: str = ""
    state: str = ""
    country: str = ""
    contact: str = ""
    phone: str = ""
    notes: str = ""
    approximate: bool = False
    extras: tuple[tuple[str, str], ...] = ()

    @property
    def address(self) -> Address:
        return Address(self.street, self.postcode, self.town, self.state, self.country)

    @property
    def label(self) -> str:
        return self.name or self.code

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class Places:
    def __init__(self, locations: Iterable[LocationRow] = ()) -> None:
        self._unread = list(locations)  # Most callers never look one up by name.
        self.by_code = {location.code: location for location in self._unread}
        self._by_word: dict[str, set[str]] = defaultdict(set)

    def __getitem__(self, code: str) -> LocationRow:
        return self.by_code[code]

    def add(self, location: LocationRow) -> None:
        self.by_code[location.code] = location
        self._unread.append(location)

    def find(self, text: str) -> LocationRow:
        """By exact code, or else by code or name however it is spelled."""
        codes = self.candidates(text)
        if not codes:
            raise BadValue(f"There is no location {quoted(text)}. Add it to the locations first.")
        if len(codes) > 1:
            raise BadValue(f"{quoted(text)} could be {' or '.join(codes[:5])}. Use the code.")
        return self.by_code[codes[0]]

    def candidates(self, text: str) -> list[str]:
        return [text] if text in self.by_code else self.called(text)

    def called(self, text: str) -> list[str]:
        """The codes of all that have this code or name, however it is spelled."""
        while self._unread:
            location = self._unread.pop()
            for word in filter(None, (location.code, location.name)):
                self._by_word[loosely(word)].add(location.code)
        return sorted(self._by_word.get(loosely(text), ()))


def loosely(text: str) -> str:
    """A spreadsheet makes 41 or 41.0 of the code 0041."""
    return re.sub(r"^0*(\d+)(\.0)?$", r"\1", fold(text).rstrip("."))
