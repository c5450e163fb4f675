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
from planning.tables.folding import fold, key
from planning.tables.sheet import Cell
from planning.tables.synonyms import WEEKDAYS
from planning.tables.table import EXTRAS, Table

from . import dates, units
from .vocabulary import (
    AROUND_NEEDS,
    DATE_PARTS,
    ENDS,
    NAMES,
    NEEDS,
    OF_ENDS,
    PLACE_PARTS,
    STAND_INS,
    UNIT,
)

WINDOWS = {
    "pickup_window": ("ready", "pickup_until"),
    "delivery_window": ("deliver_from", "due"),
    "shift": ("shift_start", "shift_end"),
}
# For each end of an order: its place, its time and its window.
END_COLUMNS = {
    "pickup": ("origin", "ready", "pickup_window"),
    "delivery": ("destination", "due", "delivery_window"),
}
ANY_DATE = ":date"  # Of all the row's times.
WEIGHT_UNIT = "weight_kg:unit"
NEED, EXTRA = "need", "extra"
EXTRA_PREFIX = "extra:"  # Of an extra field's title in an export.
REMARKS = ("instructions", "notes")
SHARED = (NEED, EXTRA, *REMARKS)  # Several of the file's columns may fill these.
EITHER_END = "?"  # As in "?:street", for a title that does not say which end it belongs to.
# "Collect from" and "Deliver to" head places as well as times.
_MAY_BE_PLACES = {"ready": ("origin", "from"), "due": ("destination", "to")}


class Headers:
    def __init__(self, table: Table[Any]) -> None:
        self.table, self.labels = table, dict(_targets(table))
        self.has_ends = {"ready", "due"} <= table.by_name.keys()
        self.stand_ins = {name: words for name, words in STAND_INS.items() if name in self.labels}
        self._words: dict[str, str] = {}
        for word, target in self._vocabulary():
            if target in self.labels or target in END_COLUMNS or target.startswith(EITHER_END):
                self._words.setdefault(word, target)

    def recognised(self, row: Sequence[Cell]) -> int:
        titles = (cell for cell in row if isinstance(cell, str))
        return len({self.likely_target(title) for title in titles} - {""})

    def likely_target(self, title: str) -> str:
        """Without a look at the cells or at the other titles."""
        stand_ins = (name for name, words in self.stand_ins.items() if key(title[:200]) in words)
        return self.target_of(title)[0] or next(stand_ins, "")

    def target_of(self, title: str, sample: Sequence[Cell] = ()) -> tuple[str, str]:
        """The target and the unit that the title names. Either may be empty."""
        if title.startswith(EXTRA_PREFIX) and EXTRA in self.labels:
            return EXTRA, ""
        title = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:200]).replace("#", " no")
        rest, inside = units.bracketed(title)
        known = [unit for unit in inside if unit in units.ALL]
        readings = [(rest, (known or inside or [""])[-1])]
        readings.append((title, ""))
        last_word = re.fullmatch(r"(.*?)(?:[ _]in)?[ _/,-]+(\S+?)\s*", rest)
        if last_word and units.as_unit(last_word[2]) in units.ALL:
            readings.append((last_word[1], units.as_unit(last_word[2])))
        if key(title) in units.WEIGHT and len(key(title)) > 2:
            readings.append(("weight", key(title)))
        for words, unit in readings:
            if target := self._words.get(key(words)):
                return self._settled(target, key(words), unit, sample), unit
        is_a_need = NEED in self.labels and key(need_named(title)) in NEEDS
        return NEED * is_a_need, ""

    def _settled(self, target: str, word: str, unit: str, sample: Sequence[Cell]) -> str:
        """Some titles need their unit or their cells to tell: "Capacity (m³)", "Pickup"."""
        ranges = sum(map(dates.is_window, sample))
        times = sum(bool(dates.parse(cell)) for cell in sample if not dates.is_window(cell))
        has_times = 2 * (ranges + times) > len(sample)
        if target in END_COLUMNS:
            place, moment, window = END_COLUMNS[target]
            return place if not has_times else window if ranges > times else moment
        place, ending = _MAY_BE_PLACES.get(target, ("", ""))
        if place and word.endswith(ending) and sample and not ranges + times and self.has_ends:
            return place if word != "readyfrom" else target
        for _, moment, window in END_COLUMNS.values():
            if target == moment and ranges > times and window in self.labels:
                return window
        if target == WEIGHT_UNIT and not any(key(str(cell)) in units.WEIGHT for cell in sample):
            return ""
        if target == "capacity_kg" and unit and unit not in units.WEIGHT:
            others = (c for c in self.table.columns if c.name.startswith("capacity_"))
            return next((c.name for c in others if unit in units.units_of(c)), target)
        return target

    def _vocabulary(self) -> Iterator[tuple[str, str]]:
        columns = self.table.columns
        own = (
            target for target in self.labels if ":" not in target and target not in (NEED, EXTRA)
        )
        yield from ((key(target), target) for target in own)
        for name, words in NAMES.items():
            yield from ((word, name) for word in words)
        for column in columns:
            yield key(column.label), column.name
            yield key(column.label.partition("(")[0]), column.name
        yield from ((word, WEIGHT_UNIT) for word in UNIT)
        for names in WEEKDAYS:
            for day, name in enumerate(names, 1):
                yield from ((word, f"weekdays:{day}") for word in (name, name[:3], name[:2]))
        yield from self._parts()
        if self.has_ends:
            yield from self._ends()
        for word in (key(self.table.key), *NAMES.get(self.table.key, ())):
            for ending in ("no", "nr", "number", "id", "ref", "nummer", "snr", "snummer"):
                yield word + ending, self.table.key

    def _parts(self) -> Iterator[tuple[str, str]]:
        for part, words_of_part in (DATE_PARTS | PLACE_PARTS).items():
            stems = {c.name: [key(c.name), *NAMES.get(c.name, ())] for c in self.table.columns}
            for end, (place, moment, _) in END_COLUMNS.items() if self.has_ends else ():
                stems[moment if part in DATE_PARTS else place] += ENDS[end].split()
            for word in words_of_part.split():
                for name, own in stems.items():
                    is_whole = part == "time" and f"{name}:date" in self.labels
                    target = name if is_whole else f"{name}:{part}"
                    for stem in own if target in self.labels else ():
                        for joined in (
                            stem + word,
                            f"{stem}s{word}",
                            word + stem,
                            f"{word}de{stem}",
                        ):
                            yield joined, target
                yield (
                    word,
                    part if "latitude" in self.labels and part in self.labels else f":{part}",
                )
                if self.has_ends and part in PLACE_PARTS:
                    yield word, f"{EITHER_END}:{part}"

    def _ends(self) -> Iterator[tuple[str, str]]:
        for side, (end, stems) in enumerate(ENDS.items()):
            for stem in stems.split():
                yield stem, end
                for targets, words in OF_ENDS.items():
                    yield from ((stem + word, targets[side]) for word in words.split())


@cache
def headers_of(table: Table[Any]) -> Headers:
    """Listing a table's words takes longer than reading a small file."""
    return Headers(table)


def need_named(title: str) -> str:
    """ "tail lift" of "Tail lift required? (Y/N)"."""
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower())
    return " ".join([word for word in words if fold(word) not in AROUND_NEEDS] or words)


def _targets(table: Table[Any]) -> Iterator[tuple[str, str]]:
    names = table.by_name
    if EXTRAS.name in names:
        yield EXTRA, "Keep it as an extra field"
    yield from ((column.name, column.label) for column in table.columns)
    if "skills" in names:
        yield NEED, f"{names['skills'].label}: this one, yes or no"
    if "weight_kg" in names:
        yield WEIGHT_UNIT, "Weight: its unit"
    for window, (opens, closes) in WINDOWS.items():
        if {opens, closes} <= names.keys():
            yield window, f"{window.replace('_', ' ').capitalize()}, such as 08:00-12:00"
    called = {"number": "house number", "line2": "second address line"}
    for column in table.columns:
        if isinstance(column, Moment):
            yield ANY_DATE, "The date of all times"
            yield f"{column.name}:date", f"{column.label}: its date"
        elif isinstance(column, Place):
            for part in PLACE_PARTS:
                yield f"{column.name}:{part}", f"{column.label}: {called.get(part, part)}"
    if "latitude" in names:
        parts = (part for part in PLACE_PARTS if part not in names)
        yield from ((f":{part}", called.get(part, part).capitalize()) for part in parts)
    if "weekdays" in names:
        yield from ((f"weekdays:{day}", f"Runs on {name}") for day, name in enumerate(day_name, 1))
