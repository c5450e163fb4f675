"""The locations that the rows of a table may refer to."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from zoneinfo import ZoneInfo

from .errors import BadValue, quoted


@dataclass(frozen=True, slots=True, kw_only=True)
class LocationRow:
    code: str
    name: str = ""
    latitude: float
    longitude: float
    time_zone: str
    handling_minutes: Decimal | None = None
    opening_hours: str = ""

    @property
    def label(self) -> str:
        return self.name or self.code

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class Places:
    def __init__(self, locations: Iterable[LocationRow] = ()) -> None:
        self.by_code = {location.code: location for location in locations}
        self._by_word: dict[str, set[str]] = defaultdict(set)
        for location in self.by_code.values():
            self._by_word[location.code.casefold()].add(location.code)
            self._by_word[location.name.casefold()].add(location.code)

    def __getitem__(self, code: str) -> LocationRow:
        return self.by_code[code]

    def find(self, text: str) -> LocationRow:
        """By exact code, or else by code or name in any case."""
        if text in self.by_code:
            return self.by_code[text]
        codes = sorted(self._by_word.get(text.casefold(), ()))
        if not codes:
            raise BadValue(f"There is no location {quoted(text)}. Add it to the locations first.")
        if len(codes) > 1:
            raise BadValue(f"{quoted(text)} could be {' or '.join(codes[:5])}. Use the code.")
        return self.by_code[codes[0]]
