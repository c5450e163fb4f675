"""A column knows how to read its cell and how to write it back."""

import json
import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import KW_ONLY, dataclass, field
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from decimal import ROUND_HALF_UP, Decimal
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

from planning.formats import Style

from .addresses import AddressBook
from .errors import BadValue, quoted
from .export import unguard
from .geocoding import Geocoder
from .inquiry import Inquiry
from .places import Places
from .sheet import Cell, is_blank, says_nothing
from .skills import NO_SKILL
from .synonyms import CHOICES, WEEKDAYS
from .times import to_clock, to_instant, zone_names


@dataclass(slots=True)
class Context:
    """What a column may know beyond its own cell."""

    places: Places
    values: dict[str, Any] = field(default_factory=dict)  # The columns of this row so far.
    notes: list[str] = field(default_factory=list)  # What was assumed, for the user to see.
    inquiry: Inquiry = field(default_factory=Inquiry)
    geocoder: Geocoder | None = None
    style: Style = field(default_factory=Style)
    failed: set[str] = field(default_factory=set)  # The columns of this row that could not be read.
    old: Any = None  # The stored row that this one updates.
    titles: dict[str, str] = field(default_factory=dict)  # What the file calls our columns.
    address_book: AddressBook | None = None

    @property
    def knows_addresses(self) -> bool:
        return bool(self.geocoder or self.address_book)

    def title_of(self, name: str) -> str:
        title = self.titles.get(name, name)
        return name.replace("_", " ") if title == name else quoted(title)

    def gives(self, *names: str) -> bool:
        """Whether the row has something in any of these, even if it could not be read."""
        return any(name in self.values or name in self.failed for name in names)


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    _: KW_ONLY
    help: str = ""
    required: bool = False
    descriptive: bool = False  # No plan rests on it, so it may change beneath accepted work.

    def read(self, cell: Cell, context: Context) -> Any:
        """The typed value of a cell that is not blank, or BadValue."""
        raise NotImplementedError

    def write(self, value: Any, context: Context) -> Any:
        """The cell that reads as `value`, which is not None."""
        return value


@dataclass(frozen=True, kw_only=True)
class Text(Column):
    max_length: int = 100
    is_id: bool = False  # A spreadsheet may have taken it for a number.

    def read(self, cell: Cell, context: Context) -> Any:
        if (
            isinstance(cell, str)
            and cell.isascii()
            and cell.isalnum()
            and not cell[self.max_length :]
        ):
            return cell
        if isinstance(cell, float) and cell.is_integer():
            cell = int(cell)  # A spreadsheet holds the id 41 as 41.0.
        text = unicodedata.normalize("NFC", " ".join(unguard(str(cell)).split()))
        if not text.isprintable() and any(unicodedata.category(c) in ("Cc", "Cs") for c in text):
            raise BadValue("The text holds a control character.")
        if len(text) > self.max_length:
            raise BadValue(f"{quoted(text)} is longer than {self.max_length} characters.")
        return text


@dataclass(frozen=True, kw_only=True)
class Tags(Text):
    max_length: int = 200

    def read(self, cell: Cell, context: Context) -> tuple[str, ...]:
        words = re.split(r"[,;|]", super().read(cell, context).lower())
        return tuple(sorted({word.strip() for word in words} - NO_SKILL))

    def write(self, value: tuple[str, ...], context: Context) -> str:
        return ",".join(value)


Pairs = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Extras(Column):
    """The carrier's own further fields, as pairs of title and text. Its cell is a JSON object."""

    name: str = "extras"
    label: str = "Extra fields"
    _: KW_ONLY
    help: str = "Your own further fields, each under a title."
    descriptive: bool = True

    MOST = 60
    TITLE = Text("", "", max_length=100)
    TEXT = Text("", "", max_length=1000)

    def read(self, cell: Cell, context: Context) -> Pairs:
        pairs = {
            self.TITLE.read(title, context): self.TEXT.read(text, context)
            for title, text in self.entries(cell).items()
            if not is_blank(text)
        }
        if "" in pairs:
            raise BadValue("An extra field needs a title.")
        if len(pairs) > self.MOST:
            raise BadValue(f"A record can have {self.MOST} extra fields at most.")
        return tuple(sorted(pairs.items()))

    def write(self, value: Pairs, context: Context) -> str:
        return self.cell(dict(value)) if value else ""

    @staticmethod
    def cell(entries: Mapping[str, object]) -> str:
        return json.dumps(entries, ensure_ascii=False)

    @staticmethod
    def entries(cell: Cell) -> dict[str, Any]:
        with suppress(ValueError, RecursionError):
            found = {} if is_blank(cell) else json.loads(str(cell))
            if isinstance(found, dict) and not any(
                isinstance(v, list | dict) for v in found.values()
            ):
                return found
        raise BadValue("Extra fields are a JSON object of titles and texts.")


class Place(Text):
    def read(self, cell: Cell, context: Context) -> str:
        return context.places.find(super().read(cell, context)).code


@dataclass(frozen=True, kw_only=True)
class Email(Text):
    max_length: int = 254

    def read(self, cell: Cell, context: Context) -> str:
        if says_nothing(text := super().read(cell, context)):
            return ""
        if not re.fullmatch(r"[\w.!#$%&'*+/=?^`{|}~-]+@[\w-]+(\.[\w-]+)+", text):
            raise BadValue(f"{quoted(text)} is not one e-mail address.")
        return str(text)


class Zone(Text):
    def read(self, cell: Cell, context: Context) -> str:
        text = super().read(cell, context)
        if text.lower() not in zone_names():
            raise BadValue(f"{quoted(text)} is not a time zone. Write it like Europe/Berlin.")
        return zone_names()[text.lower()]


@dataclass(frozen=True, kw_only=True)
class Number(Column):
    decimals: int = 2
    least: int = 0
    most: int = 999_999_999

    def read(self, cell: Cell, context: Context) -> Any:
        number = cell if isinstance(cell, Decimal) and cell.is_finite() else self._parse(cell)
        if not self.least <= number <= self.most:
            raise BadValue(f"{quoted(cell)} is not between {self.least:,} and {self.most:,}.")
        if not self.decimals and number % 1:
            raise BadValue(f"{quoted(cell)} is not a whole number.")
        return number.quantize(Decimal(1).scaleb(-self.decimals), ROUND_HALF_UP) + 0

    def _parse(self, cell: Cell) -> Decimal:
        text = str(cell).strip()
        is_grouped = isinstance(cell, str) and re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", text)
        if is_grouped and abs(int(whole := text.replace(",", ""))) <= self.most:
            raise BadValue(
                f"{quoted(text)} could mean {whole} or a fraction. Write {whole} or {text}0."
            )
        if not re.fullmatch(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", text):
            raise BadValue(f"{quoted(text)} is not a number. Write it like 1250.5, with no unit.")
        return Decimal(text.replace(",", "."))

    def write(self, value: Any, context: Context) -> Any:
        return Decimal(f"{Decimal(str(value)).normalize():f}")


@dataclass(frozen=True, kw_only=True)
class Whole(Number):
    decimals: int = 0

    def read(self, cell: Cell, context: Context) -> int:
        return int(super().read(cell, context))


@dataclass(frozen=True, kw_only=True)
class Degrees(Number):
    decimals: int = 6

    def read(self, cell: Cell, context: Context) -> float:
        return float(super().read(cell, context))


class ClockTime(Column):
    def read(self, cell: Cell, context: Context) -> time:
        if cell == timedelta(days=1):
            return time.min
        match = re.fullmatch(r"(\d{1,2}):([0-5]\d)(:00)?", str(cell).strip())
        if not match or int(match[1]) * 60 + int(match[2]) > 24 * 60:
            raise BadValue(f"{quoted(cell)} is not a time of day. Write it like 06:30.")
        return time(int(match[1]) % 24, int(match[2]))


@dataclass(frozen=True, kw_only=True)
class Moment(Column):
    """A date and time. With no offset it is local to the place in the column `local_to`."""

    local_to: str
    closes: bool = False  # A bare date then means the end of that day, not its start.

    def read(self, cell: Cell, context: Context) -> datetime:
        if isinstance(cell, datetime) and not cell.microsecond:
            moment = cell
        else:
            moment = self._parse(str(cell).strip(), context)
        if not 1970 <= moment.year < 2200:
            raise BadValue(f"{quoted(cell)} is not between the years 1970 and 2199.")
        return to_instant(moment, self.zone(context))

    def zone(self, context: Context) -> tzinfo:
        """With no place the row fails anyway, and its other place will do to find more faults."""
        values = context.values
        code = values.get(self.local_to) or values.get("origin") or values.get("destination")
        return ZoneInfo(context.places.by_code[code].time_zone) if code else UTC

    def write(self, value: datetime, context: Context) -> datetime:
        return to_clock(value, context.places[context.values[self.local_to]].zone)

    def _parse(self, text: str, context: Context) -> datetime:
        try:
            if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
                clock = time(23, 59) if self.closes else time.min
                context.notes.append(f"A date with no time in {self.name} means {clock:%H:%M}.")
                return datetime.combine(date.fromisoformat(text), clock)
            if match := re.fullmatch(r"(\d{4}-\d\d-\d\d)[T ]+(\d{1,2})(:\d\d.*)", text):
                moment = datetime.fromisoformat(f"{match[1]}T{match[2]:0>2}{match[3]}")
                # Spreadsheets hold times as fractions of a day, a millisecond off at times.
                return (moment + timedelta(seconds=0.5)).replace(microsecond=0)
        except (ValueError, OverflowError):
            pass
        raise BadValue(f"{quoted(text)} is not a date and time. Write it like 2027-01-14 06:30.")


@dataclass(frozen=True, kw_only=True)
class MomentOrClock(Moment):
    """A date and time, or the time of day of a weekly pattern."""

    def read(self, cell: Cell, context: Context) -> Any:
        if not isinstance(cell, datetime) and re.fullmatch(r"\d{1,2}:[\d:]+", str(cell).strip()):
            return ClockTime(self.name, self.label).read(cell, context)
        return super().read(cell, context)

    def write(self, value: Any, context: Context) -> Any:
        return value if isinstance(value, time) else super().write(value, context)


class Day(Column):
    def read(self, cell: Cell, context: Context) -> date:
        with suppress(ValueError):
            if 1970 <= (day := date.fromisoformat(str(cell).strip())).year < 2200:
                return day
        raise BadValue(f"{quoted(cell)} is not a date. Write it like 2027-01-14.")


class Flag(Text):
    YES = ("yes", "y", "true", "t", "1", "1.0", "x", "✓", "ja", "j", "wahr", "waar", "oui", "vrai")
    NO = (
        "no",
        "n",
        "false",
        "f",
        "0",
        "0.0",
        "-",
        "nein",
        "falsch",
        "nee",
        "onwaar",
        "non",
        "faux",
    )

    def read(self, cell: Cell, context: Context) -> bool:
        word = super().read(cell, context).lower()
        if word not in self.YES + self.NO:
            raise BadValue(f"{quoted(cell)} is neither yes nor no.")
        return word in self.YES

    def write(self, value: bool, context: Context) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True, kw_only=True)
class Choice(Text):
    choices: tuple[str, ...]

    def read(self, cell: Cell, context: Context) -> str:
        word = super().read(cell, context).lower().rstrip(".")
        word = word if word in self.choices else CHOICES.get(word, re.sub("[ -]", "_", word))
        if word not in self.choices:
            raise BadValue(f"{quoted(cell)} is not one of {', '.join(self.choices)}.")
        return str(word)


class Weekdays(Text):
    """Read as ISO digits, Monday being 1: "135" from "1,3,5", "1.3.5.." or "Mon Wed Fri"."""

    def read(self, cell: Cell, context: Context) -> str:
        text = super().read(cell, context).lower()
        if re.fullmatch("[01]{7}|[ynj]{7}|[x.-]{7}|[m._-][t._-][w._-][t._-][f._-][s._-]{2}", text):
            text = "".join(str(day) for day, mark in enumerate(text, 1) if mark not in "0n._-")
        text = re.sub("weekdays|workdays|wochentags|werkdagen", "1-5", text)
        text = re.sub(r"(?<=\w)\.? (to|bis|tot|t/m|au) (?=\w)", "-", text)
        text = re.sub(r" ?[/&+] ?| (?:and|und|en|et) ", ",", re.sub(r"(?<=[a-z]{2})\.", "", text))
        text = re.sub("daily|every day|t[aä]glich|dagelijks|tous les jours", "1-7", text)
        words = re.findall("[a-z]{2,}", text)
        # One language has to fit all words: “ma” is a Monday in Dutch and a Tuesday in French.
        for names in WEEKDAYS:
            days = {w: n for w in words for n, name in enumerate(names, 1) if name.startswith(w)}
            if len(days) == len(set(words)):
                text = re.sub("[a-z]{2,}", partial(_digit, days), text)
                break
        text = re.sub(r"(?<![^ ,;])[1-7] ?[-–] ?[1-7](?![^ ,;])", self._span, text)
        if not re.fullmatch(r"[1-7 ,;._-]+", text) or not re.search("[1-7]", text):
            raise BadValue(f"{quoted(cell)} is no list of weekdays. Write it like Mon-Fri or 135.")
        return "".join(day for day in "1234567" if day in text)

    def _span(self, span: re.Match[str]) -> str:
        first, last = int(span[0][0]), int(span[0][-1])
        return "".join(str((first - 1 + step) % 7 + 1) for step in range((last - first) % 7 + 1))


def _digit(days: dict[str, int], word: re.Match[str]) -> str:
    return str(days[word[0]])
