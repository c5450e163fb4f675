"""What a column of a file can be for, and telling that from its title.

A target is one of the table's columns, a part of one ("ready:date", "origin:latitude"), or a window
that fills two.
"""

import re
from calendar import day_name
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from planning.tables.columns import Moment, Place
from planning.tables.places import fold
from planning.tables.sheet import Cell
from planning.tables.synonyms import WEEKDAYS
from planning.tables.table import Table

from . import dates, units
from .vocabulary import DATE_PARTS, ENDS, NAMES, PLACE_PARTS

WINDOWS = {
    "pickup_window": ("ready", "pickup_until"),
    "delivery_window": ("deliver_from", "due"),
    "shift": ("shift_start", "shift_end"),
}
# For each end of a request: its place, its time and its window.
END_COLUMNS = {
    "pickup": ("origin", "ready", "pickup_window"),
    "delivery": ("destination", "due", "delivery_window"),
}
ANY_DATE = ":date"  # Of all the row's times.


class Headers:
    def __init__(self, table: Table[Any]) -> None:
        self.table, self.labels = table, dict(_targets(table))
        self._words: dict[str, str] = {}
        for word, target in self._vocabulary():
            if target in self.labels or target in END_COLUMNS:
                self._words.setdefault(word, target)

    def recognised(self, row: Sequence[Cell]) -> int:
        return len({self.target_of(cell)[0] for cell in row if isinstance(cell, str)} - {""})

    def target_of(self, title: str, sample: Sequence[Cell] = ()) -> tuple[str, str]:
        """The target and the unit that the title names. Either may be empty."""
        title = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:200])
        readings = [(title, "")]
        if bracketed := re.fullmatch(r"(.*?)[(\[](.*)[)\]]\W*", title):
            readings.insert(0, (bracketed[1], units.as_unit(bracketed[2])))
        last_word = re.fullmatch(r"(.*?)(?:[ _]in)?[ _/,]+(\S+?)\s*", title)
        if last_word and units.as_unit(last_word[2]) in units.ALL:
            readings.append((last_word[1], units.as_unit(last_word[2])))
        for words, unit in readings:
            if target := self._words.get(key(words)):
                return self._settled(target, unit, sample), unit
        return "", ""

    def _settled(self, target: str, unit: str, sample: Sequence[Cell]) -> str:
        """Some titles need their unit or their cells to tell: "Capacity (m³)", "Pickup"."""
        is_range = any(map(dates.is_window, sample))
        if target in END_COLUMNS:
            place, moment, window = END_COLUMNS[target]
            is_time = any(map(dates.parse, sample))
            return window if is_range else moment if is_time else place
        for _, moment, window in END_COLUMNS.values():
            if target == moment and is_range and window in self.labels:
                return window
        if target == "capacity_kg" and unit and unit not in units.WEIGHT:
            others = (name for name in ("capacity_m3", "capacity_pallets") if name in self.labels)
            return next(
                (n for n in others if unit in units.units_of(self.table.by_name[n])), target
            )
        return target

    def _vocabulary(self) -> Iterator[tuple[str, str]]:
        columns = self.table.columns
        yield from ((key(target), target) for target in self.labels if ":" not in target)
        has_ends = {"ready", "due"} <= self.table.by_name.keys()
        for name, words in NAMES.items():
            yield from ((word, name) for word in words)
        for column in columns:
            yield key(column.label), column.name
            yield key(column.label.partition("(")[0]), column.name
        for names in WEEKDAYS:
            for day, name in enumerate(names, 1):
                yield from ((word, f"weekdays:{day}") for word in (name, name[:3], name[:2]))
        for part, words_of_part in (DATE_PARTS | PLACE_PARTS).items():
            stems = {c.name: [key(c.name), *NAMES.get(c.name, ())] for c in columns} | {"": [""]}
            for end, (place, moment, _) in END_COLUMNS.items() if has_ends else ():
                stems[moment if part in DATE_PARTS else place] += ENDS[end].split()
            for name, own in stems.items():
                is_whole = part == "time" and f"{name}:date" in self.labels
                for stem in own:
                    for word in words_of_part.split():
                        for joined in (
                            stem + word,
                            f"{stem}s{word}",
                            word + stem,
                            f"{word}de{stem}",
                        ):
                            yield joined, name if is_whole else f"{name}:{part}"
        for end, stems_of_end in ENDS.items() if has_ends else ():
            yield from ((stem, end) for stem in stems_of_end.split())


@cache
def headers_of(table: Table[Any]) -> Headers:
    """Listing a table's words takes longer than reading a small file."""
    return Headers(table)


def key(text: str) -> str:
    return re.sub(r"[\W_]+", "", fold(text))


def _targets(table: Table[Any]) -> Iterator[tuple[str, str]]:
    names = table.by_name
    yield from ((column.name, column.label) for column in table.columns)
    for window, (opens, closes) in WINDOWS.items():
        if {opens, closes} <= names.keys():
            yield window, f"{window.replace('_', ' ').capitalize()}, such as 08:00-12:00"
    for column in table.columns:
        if isinstance(column, Moment):
            yield ANY_DATE, "The date of all times"
            yield f"{column.name}:date", f"{column.label}: its date"
        elif isinstance(column, Place):
            yield from (
                (f"{column.name}:{part}", f"{column.label}: {part}") for part in PLACE_PARTS
            )
    if "latitude" in names:
        yield from ((f":{part}", part.capitalize()) for part in PLACE_PARTS if part not in names)
    if "weekdays" in names:
        yield from ((f"weekdays:{day}", f"Runs on {name}") for day, name in enumerate(day_name, 1))
