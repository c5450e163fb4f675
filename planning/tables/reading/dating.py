"""Putting a row's dates and times together: a date for every time, and a use for every date."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cache, cached_property, lru_cache
from typing import Any

from planning.tables import clocks
from planning.tables.clocks import DAY, Clock
from planning.tables.columns import ClockTime, Context, Day, Moment, MomentOrClock
from planning.tables.errors import BadValue, Question, TableError, quoted
from planning.tables.sheet import Cell, Columns, is_blank
from planning.tables.table import Table

from .dates import SERIAL_ORIGIN, Written
from .headers import ANY_DATE
from .layout import Layout

Entry = Written | BadValue | None
Entries = dict[str, Sequence[Entry]]  # By target.
# A time with no date is the first such time after the one named here. An actual time may be early.
FOLLOWS = {
    "pickup_until": ("ready",),
    "deliver_from": ("ready",),
    "due": ("deliver_from", "ready"),
    "available_until": ("available_from",),
    "arrival": ("departure",),
    "late_arrival": ("arrival",),
    "actual_departure": ("departure",),
    "actual_arrival": ("arrival",),
}
CLOSES = {"pickup_until": "ready", "due": "deliver_from", "shift_end": "shift_start"}
SAME_DATE = {"pickup_until": "ready", "deliver_from": "due"}
WHOLE_DAYS = (("ready", "due"), ("available_from", "available_until"))
EARLY = timedelta(hours=3)
MIDNIGHT = timedelta(0)


def date_rows(
    table: Table[Any], layout: Layout, entries: Entries, columns: Columns, context: Context
) -> None:
    for closes, opens in CLOSES.items():
        if closes in entries and opens in entries:
            entries[closes] = list(map(cache(_closing), entries[opens], entries[closes]))
    for column in table.columns:
        name = column.name
        if isinstance(column, Moment) and (name in entries or f"{name}:date" in entries):
            columns[name] = Dating(table, column, entries, columns, context).cells()
        elif name in entries and isinstance(column, ClockTime | Day):
            columns[name] = [_plain(entry, column) for entry in entries[name]]
    if source := layout.source(ANY_DATE):
        _use_row_dates(table, source.title, entries, columns, context)
    if "weekdays" in columns and "arrival" in entries and "departure" in entries:
        _count_days_past_midnight(entries, columns)


def time_of_day(clock: timedelta) -> time:
    return (datetime.combine(SERIAL_ORIGIN, time.min) + clock).time()


def _closing(opens: Entry, closes: Entry) -> Entry:
    if not (isinstance(opens, Written) and isinstance(closes, Written)):
        return closes
    if closes.numbers or opens.clock is None or closes.clock is None:
        return closes
    return closes.at(clocks.closing(Clock(opens.clock), Clock(*closes[1:4])))  # type: ignore[arg-type]


def _plain(entry: Entry, column: ClockTime | Day) -> Cell:
    if not isinstance(entry, Written):
        return entry
    if isinstance(column, Day):
        return entry.day() or BadValue("This needs a date.")
    if entry.clock is None or entry.numbers or (entry.clock > DAY and column.name not in CLOSES):
        return BadValue("This needs a time of day, such as 06:30.")
    return time_of_day(entry.clock)


def _use_row_dates(
    table: Table[Any], title: str, entries: Entries, columns: Columns, context: Context
) -> None:
    """A row with a date and no time has all of that day."""
    days, names = entries[ANY_DATE], [c.name for c in table.columns if isinstance(c, Moment)]
    times = [entries[name] for name in names if name in entries]
    dated = [columns[name] for name in names if name in columns]
    bounds = next((pair for pair in WHOLE_DAYS if set(pair) <= set(names)), ())
    filled = {name: list(columns.get(name, [None] * len(days))) for name in bounds}
    for row, day in enumerate(days):
        if day is None or any(
            isinstance(t := own[row], Written) and not t.numbers for own in times
        ):
            continue
        if bounds and all(own[row] is None for own in dated):
            cell = (
                (day.day() or BadValue("This needs a date.")) if isinstance(day, Written) else day
            )
            for name in bounds:
                filled[name][row] = cell.under(title) if isinstance(cell, BadValue) else cell
            columns |= filled
            context.notes.append(f"A row with no times has all of the day in {quoted(title)}.")
        else:
            context.notes.append(
                f"{quoted(title)} is not used where the times have their own dates."
            )


def _count_days_past_midnight(entries: Entries, columns: Columns) -> None:
    """In a weekly pattern, 25:10 and 01:10+1 say on which day a leg leaves or arrives."""
    size = len(columns["weekdays"])
    names = "departure_day_offset", "arrival_day_offset"
    offsets = {name: list(columns.get(name, [None] * size)) for name in names}
    for row, pair in enumerate(zip(entries["departure"], entries["arrival"], strict=True)):
        leaves, arrives = (e.clock.days if isinstance(e, Written) and e.clock else 0 for e in pair)
        if isinstance(columns["departure"][row], time) and (leaves or arrives):
            for name, days in zip(
                names, (leaves or None, arrives - leaves if arrives else None), strict=True
            ):
                if is_blank(offsets[name][row]) and days is not None:
                    offsets[name][row] = str(days)
            columns |= offsets


class Dating:
    """One column's cells, from its times, its dates and the row's earlier columns."""

    def __init__(
        self,
        table: Table[Any],
        column: Moment,
        entries: Entries,
        columns: Columns,
        context: Context,
    ) -> None:
        self._table, self._column, self._entries = table, column, entries
        self._columns, self._context, name = columns, context, column.name
        self._own_days = entries.get(f"{name}:date")
        self._days_of_end = self._own_days or entries.get(f"{SAME_DATE.get(name)}:date")
        self._title = context.titles.get(name, name)

    def cells(self) -> list[Cell]:
        times = self._entries.get(self._column.name) or [None] * len(self._own_days or ())
        cells: list[Cell] = []
        for row, entry in enumerate(times):
            if isinstance(entry, Written) and entry.numbers and entry.clock and not self._own_days:
                cells.append(_midnight(entry.numbers, entry.offset) + entry.clock)
                continue
            try:
                cells.append(self._cell_for(row, entry))
            except BadValue as error:
                cells.append(error)
        return cells

    def _cell_for(self, row: int, entry: Entry) -> Cell:
        own = self._own_days[row] if self._own_days else None
        if isinstance(entry, BadValue):
            return entry
        if isinstance(own, BadValue):
            return own
        if entry is None:
            return own and (_combined(own.day(), own) or BadValue("This needs a date."))
        if entry.numbers:
            if own and own.numbers and own.numbers != entry.numbers:
                raise BadValue("Its date differs from the one in the row's column of dates.")
            return self._whole(row, entry)
        of_end = self._days_of_end[row] if self._days_of_end else None
        day = of_end or self._entries.get(ANY_DATE, {row: None})[row]
        if isinstance(day, BadValue):
            return day
        if entry.clock is not None and entry.clock > DAY:
            self._context.notes.append(f"A time past 24:00 in {self._title} is on a later day.")
        return self._dated(row, entry, day and day.day(), is_of_end=bool(of_end))

    def _whole(self, row: int, entry: Written) -> Cell:
        day = entry.day()
        may_be_midnight = entry.clock == MIDNIGHT and not entry.offset
        if day and may_be_midnight and self._column.closes and self._means_days_end(row, day):
            return day
        return _combined(day, entry)

    def _means_days_end(self, row: int, day: date) -> bool:
        """Of a deadline at 00:00, which exports also write for a date with no time."""
        earlier, start = self._earlier(row), datetime.combine(day, time.min)
        if earlier and earlier > self._instant(row, self._column, start):
            self._context.notes.append(
                f"A deadline at 00:00 in {self._title} is the end of its day."
            )
            return True
        if self._title == self._column.name and "midnight" not in self._context.inquiry.answers:
            self._context.notes.append(
                f"A deadline at 00:00 in {self._title} is the start of its day."
            )
            return False
        text = f"Is a deadline at 00:00 in {quoted(self._title)} the end of its day, or the start?"
        question = Question("midnight", text, {"end": "The end", "start": "The start"})
        return self._context.inquiry.ask(question, self._column.name) == "end"

    def _dated(self, row: int, entry: Written, day: date | None, is_of_end: bool) -> Cell:
        weekdays, name = self._columns.get("weekdays"), self._column.name
        is_weekly = weekdays and not (day and is_blank(weekdays[row]))
        if isinstance(self._column, MomentOrClock) and is_weekly and entry.clock is not None:
            return time_of_day(entry.clock)
        earlier = self._earlier(row)
        base = day or (earlier.date() if earlier else self._chosen_day)
        moment = _combined(base, entry)
        assert isinstance(moment, datetime)
        if self._column.closes and entry.clock == MIDNIGHT:
            is_days_before = earlier and earlier.date() < base
            if not is_days_before or self._means_days_end(row, base):
                self._context.notes.append(f"00:00 in {self._title} is the end of its day.")
                return moment + DAY
        if earlier is None:
            return moment
        slack = EARLY if name.startswith("actual") and not is_of_end else timedelta(0)
        if slack and self._instant(row, self._column, moment - DAY) >= earlier - slack:
            return moment - DAY
        if self._instant(row, self._column, moment) < earlier - slack and self._rolls(
            row, moment, earlier, bool(day), is_of_end
        ):
            self._context.notes.append(
                f"A time in {self._title} before the one that it follows is on the next day."
            )
            return moment + DAY
        return moment

    def _rolls(
        self, row: int, moment: datetime, earlier: datetime, has_date: bool, is_of_end: bool
    ) -> bool:
        """Whether a time before the one that it follows is on the next day."""
        name = self._column.name
        if is_of_end:  # The date is this end's own, so only a window's end can lie beyond it.
            opens = self._cell(CLOSES.get(name, ""), row)
            return isinstance(opens, datetime) and opens.replace(tzinfo=None) > moment.replace(
                tzinfo=None
            )
        if name != "deliver_from":
            return True
        # A window that is still open when the goods are ready is that day's.
        closes = self._entries.get("due", {row: None})[row]
        if not isinstance(closes, Written) or closes.clock is None or closes.numbers:
            return not has_date
        end = datetime.combine(moment.date(), time.min, closes.offset) + closes.clock
        is_overnight = end.replace(tzinfo=None) <= moment.replace(tzinfo=None)
        return not is_overnight and self._instant(row, self._column, end) <= earlier

    def _earlier(self, row: int) -> datetime | None:
        for name in FOLLOWS.get(self._column.name, ()):
            cell = self._cell(name, row)
            if isinstance(cell, date):
                moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time.min)
                return self._instant(row, self._table.by_name[name], moment)
        return None

    def _cell(self, name: str, row: int) -> Cell:
        return self._columns[name][row] if name in self._columns else None

    def _instant(self, row: int, column: Any, moment: datetime) -> datetime:
        place = self._context.places.by_code.get(str(self._cell(column.local_to, row)))
        return moment.replace(tzinfo=moment.tzinfo or (place.zone if place else UTC))

    @cached_property
    def _chosen_day(self) -> date:
        question = Question("day", "The file has times with no date. Which day are they on?", {})
        answer = self._context.inquiry.ask(question, self._column.name)
        try:
            return Day("", "").read(answer or "2027-01-14", self._context)
        except BadValue as error:
            raise TableError.of(f"The chosen day: {error}") from error


@lru_cache(4096)
def _midnight(numbers: tuple[int, int, int], offset: timezone | None) -> datetime:
    return datetime(*numbers, tzinfo=offset)


def _combined(day: date | None, entry: Written) -> date | datetime | None:
    if day is None or entry.clock is None:
        return day
    return datetime.combine(day, time.min, entry.offset) + entry.clock
