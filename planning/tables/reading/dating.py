"""A date for every time that has none."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, time, timedelta
from functools import cache
from typing import Any

from planning.tables.columns import Context, Day, Moment, MomentOrClock
from planning.tables.errors import BadValue, Question, TableError
from planning.tables.sheet import Cell, is_blank
from planning.tables.table import Table

from . import dates
from .dates import Written

Entry = Written | BadValue | None
Columns = dict[str, Sequence[Cell]]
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
EARLY = timedelta(hours=3)
DAY = timedelta(days=1)


def plain(entry: Entry, is_day: bool) -> Any:
    if not isinstance(entry, Written):
        return entry
    if is_day:
        return entry.day() or BadValue("This needs a date.")
    if entry.clock is None or entry.numbers:
        return BadValue("This needs a time of day, such as 06:30.")
    return (datetime.combine(dates.SERIAL_ORIGIN, time.min) + entry.clock).time()


class Dating:
    """One column's cells, from its times, its dates and the row's earlier columns."""

    def __init__(
        self,
        table: Table[Any],
        column: Moment,
        columns: Columns,
        context: Context,
        is_own_date: bool,
    ) -> None:
        self._table, self._column, self._columns = table, column, columns
        self._context, self._is_own_date = context, is_own_date
        self._chosen_day = cache(self._ask_for_day)

    def cells(self, times: Iterable[Entry], days: Iterable[Entry], count: int) -> Iterator[Cell]:
        combine = cache(_combined)
        for row, entry, day in zip(range(count), times, days, strict=False):
            if isinstance(entry, Written) and entry.numbers:
                yield combine(entry.day(), entry)
            elif isinstance(entry, BadValue) or (entry is None and not self._is_own_date):
                yield entry
            elif isinstance(day, BadValue) or entry is None:
                yield (
                    combine(day.day(), day)
                    if isinstance(day, Written) and day.numbers
                    else plain(day, True)
                )
            else:
                yield self._dated(row, entry, day and day.day())

    def _dated(self, row: int, entry: Written, day: date | None) -> Cell:
        weekdays = self._columns.get("weekdays")
        if (
            isinstance(self._column, MomentOrClock)
            and weekdays
            and not (day and is_blank(weekdays[row]))
        ):
            return plain(entry, False)
        if day and self._is_own_date and self._column.name != "due":
            return _combined(day, entry)
        earlier = self._earlier(row)
        moment = _combined(day or (earlier.date() if earlier else self._chosen_day()), entry)
        if earlier is None or not isinstance(moment, datetime):
            return moment
        slack = EARLY if self._column.name.startswith("actual") else timedelta(0)
        if slack and self._instant(row, self._column, moment - DAY) >= earlier - slack:
            return moment - DAY
        if self._instant(row, self._column, moment) < earlier - slack and self._may_roll(row, day):
            self._context.notes.append(
                f"A time in {self._column.name} before the one that it follows is on the next day."
            )
            return moment + DAY
        return moment

    def _may_roll(self, row: int, day: date | None) -> bool:
        """A due time with its own date rolls only as the end of a window."""
        return not (day and self._is_own_date) or isinstance(
            self._cell("deliver_from", row), datetime
        )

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

    def _ask_for_day(self) -> date:
        question = Question("day", "The file has times with no date. Which day are they on?", {})
        answer = self._context.inquiry.ask(question, self._column.name)
        try:
            return Day("", "").read(answer or "2027-01-14", self._context)
        except BadValue as error:
            raise TableError.of(f"The chosen day: {error}") from error


def _combined(day: date | None, entry: Written) -> date | datetime | None:
    if day is None or entry.clock is None:
        return day
    return datetime.combine(day, time.min, entry.offset) + entry.clock
