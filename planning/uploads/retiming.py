"""Telling a retimed service from a new one. Its departure is part of a timetable row's key."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

from planning.network.bulk import BATCH, rows_of
from planning.network.effects import Edit, effects_of
from planning.network.models import Service
from planning.tables.columns import Context
from planning.tables.errors import Fault, Question, TableError
from planning.tables.places import Places
from planning.tables.reading.files import Reading
from planning.tables.timetable import TIMETABLE, ServiceRow

QUESTION = "retimed"
OVER_MIDNIGHT = timedelta(hours=3)


def match(
    reading: Reading[ServiceRow], places: Places, answer: str | None, tells_times: bool = True
) -> None:
    """Takes a new row for the stored one at another time, unless the user says that it is not."""
    twins = _stored_twins(reading, places)
    pairs = _one_to_one(twins)
    if pairs:
        text = "Some services are in your timetable at another time of the same day. Which is it?"
        options = {"yes": "They are retimed", "no": "They are further departures"}
        reading.questions.append(Question(QUESTION, text, options, "" if answer else "yes"))
    for number, found in twins.items():
        row = reading.rows[number]
        name, was = f"{row.service} from {row.origin}", _clock(found[0], places)
        was = was if tells_times else "another time"
        if number not in pairs or answer == "no":
            reading.notes.append(
                f"{name} at {_clock(row, places)} is added beside the one at {was}."
            )
            continue
        reading.notes.append(f"{name} is retimed from {was} to {_clock(row, places)}.")
        reading.before[number] = old = pairs[number]
        # As for any known row, the columns that the file lacks keep their values.
        cells = TIMETABLE.cells(row, places)
        cells |= {
            column: cell
            for column, cell in TIMETABLE.cells(old, places, without=reading.filled).items()
            if cells[column] in (None, "")
        }
        try:
            reading.rows[number] = TIMETABLE.clean(cells, Context(places))
        except TableError as error:
            reading.faults += [replace(fault, row=number) for fault in error.faults]


def refuse_doubles(reading: Reading[ServiceRow], places: Places) -> None:
    """A list sent by its keys retimes nothing, so it must not double a departure with bookings."""
    pairs = _one_to_one(_stored_twins(reading, places))
    for number, old in pairs.items():
        moving = effects_of(Service, [Edit(old, reading.rows[number])])
        if any(effect.references for effect in moving):
            message = (
                f"{old.service} leaves {old.origin} at {_clock(old, places)} with bookings. "
                "To retime it, change that record. To add a departure, create it on its own."
            )
            reading.faults.append(Fault(message, "departure", number))


def rekey(edits: Iterable[Edit]) -> None:
    """So that storing a retimed row updates the old one."""
    for edit in (edit for edit in edits if edit.old):
        old, new = TIMETABLE.identify(edit.old), TIMETABLE.identify(edit.new)
        if old != new:
            Service.objects.filter(identity=old).update(identity=new)


def _stored_twins(reading: Reading[ServiceRow], places: Places) -> dict[int, list[ServiceRow]]:
    """For each new row, the stored ones of that service and day which the file no longer has."""
    new = {at: row for at, row in reading.rows.items() if at not in reading.before}
    if not new or not Service.objects.exists():
        return {}
    names, stale = sorted({row.service for row in new.values()}), defaultdict(list)
    whole_file = reading.rows.values()
    in_file = set(map(TIMETABLE.identify, whole_file))
    for first in range(0, len(names), BATCH):
        for row in rows_of(Service.objects.filter(service__in=names[first : first + BATCH])):
            if TIMETABLE.identify(row) not in in_file:
                stale[_line(row), _day(row, places)].append(row)
    that_day = Counter((_line(row), _day(row, places)) for row in whole_file)
    twins = {}
    for number, row in new.items():
        line, day = _line(row), _day(row, places)
        found = stale.get((line, day), [])
        if day and not found and that_day[line, day] == 1:
            around = (stale.get((line, day + timedelta(days=step)), []) for step in (-1, 1))
            found = [old for rows in around for old in rows if _gap(old, row) <= OVER_MIDNIGHT]
        if found:
            twins[number] = found
    return twins


def _one_to_one(twins: Mapping[int, list[ServiceRow]]) -> dict[int, ServiceRow]:
    claims = Counter(old for found in twins.values() for old in found)
    return {at: found[0] for at, found in twins.items() if len(found) == claims[found[0]] == 1}


def _line(row: ServiceRow) -> tuple[object, ...]:
    return row.service, row.origin, row.destination, row.network, row.weekdays, row.valid_from


def _day(row: ServiceRow, places: Places) -> date | None:
    if isinstance(row.departure, datetime):
        return row.departure.astimezone(places[row.origin].zone).date()
    return None


def _clock(row: ServiceRow, places: Places) -> str:
    return TIMETABLE.texts(row, places)["departure"]


def _gap(first: Any, second: Any) -> timedelta:
    gap: timedelta = abs(first.departure - second.departure)
    return gap
