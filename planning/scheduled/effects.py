"""The timetable changes beneath movements. Bookings follow a new time, but keep their room."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from planning.formats import moment, number
from planning.network.bulk import rows_of
from planning.network.effects import Edit, Effect, refusal
from planning.network.models import IN_HAND, Details, Location, Movement, Service
from planning.orders.effects import warning
from planning.runs import clock
from planning.tables.departures import Departure, departures
from planning.tables.places import Places
from planning.tables.times import day_bounds
from planning.tables.timetable import ServiceRow

from . import movements

# One that has left can still be confused with a departure that is moved to later in its day.
LOOK_BACK = timedelta(days=2)


def effects_of(edits: Sequence[Edit]) -> Iterator[Effect]:
    names = {row.service for edit in edits for row in (edit.old, edit.new) if row}
    recent = Movement.with_loads().filter(scheduled__gte=clock.now() - LOOK_BACK)
    concerned: list[Any] = [movement for movement in recent if movement.service in names]
    if not concerned:
        return
    after, changes = _Timetable(edits, {m.service for m in concerned}), list[movements.Change]()
    taken = {movement.key for movement in recent}
    for movement in concerned:
        if after.had(movement):
            yield from _effects_on(movement, after.departure_of(movement), taken, changes)
    yield Effect("", follow=lambda: changes and movements.announce(changes))


class _Timetable:
    """The rows of some services as they will be."""

    def __init__(self, edits: Sequence[Edit], services: set[str]) -> None:
        self._places = Places(rows_of(Location.objects.all()))
        self._successors = {edit.old: edit.new for edit in edits if edit.old}
        self._before, self._after = defaultdict(list), defaultdict(list)
        stored = list(rows_of(Service.objects.filter(service__in=services)))
        for row in stored:
            self._before[row.service, row.origin].append(row)
        kept = (row for row in stored if row not in self._successors)
        # In the stored order, in which the last of two rows for one departure holds.
        for row in sorted([*kept, *(e.new for e in edits if e.new)], key=Service.table.identify):
            self._after[row.service, row.origin].append(row)

    def had(self, movement: Movement) -> bool:
        return self._at(movement, self._before) is not None

    def departure_of(self, movement: Movement) -> Departure | None:
        """The same one, or else the one that its row now has in its place."""
        if same := self._at(movement, self._after):
            return same
        was = self._at(movement, self._before)
        row = was and self._successors.get(was.row)
        if not row or row.origin != movement.origin.code:
            return None
        if not row.weekdays:
            return self._between([row], row.departure, row.departure)[0]
        zone = movement.origin.zone
        start, end = day_bounds(movement.scheduled.astimezone(zone).date(), zone)
        return next(iter(self._between([row], start, end - timedelta(seconds=1))), None)

    def _at(self, movement: Movement, rows: Any) -> Departure | None:
        own = rows[movement.service, movement.origin.code]
        return next(reversed(self._between(own, movement.scheduled, movement.scheduled)), None)

    def _between(self, rows: list[ServiceRow], start: datetime, end: datetime) -> list[Departure]:
        return departures(rows, self._places, start, end)


def _effects_on(
    movement: Any, new: Departure | None, taken: set[Any], changes: list[movements.Change]
) -> Iterator[Effect]:
    origin = movement.origin
    name = f"{movement} from {origin.label} on {moment(movement.scheduled, origin.zone)}"
    booked = movements.booked_on([movement]).filter(status__in=IN_HAND)
    has_left = movement.is_reported or clock.has_left(movement.departs)
    is_booked = not has_left and bool(movement.shipment_count)
    is_moved = new and (new.row.service, new.row.origin, new.departs) != movement.key
    if new is None or new.row.destination != movement.destination.code:
        if is_booked:
            way_out = "Cancel that departure first, which finds its freight another way."
            yield refusal(f"{name} has bookings, and would no longer run. {way_out}", booked)
        elif new and not has_left:
            yield Effect("", follow=movement.delete)
    elif is_moved and (new.row.service, new.row.origin, new.departs) in taken:
        if is_booked:
            yield refusal(f"{name} has bookings, and cannot merge with another departure.", booked)
    elif has_left:
        if is_moved and not clock.has_left(new.departs):
            yield Effect("", follow=partial(_keep_as_run, movement, new))
    elif is_booked and (obstacle := _obstacle(movement, new)):
        yield refusal(f"{name} {obstacle}", booked)
    else:
        is_retimed = (new.departs, new.arrives) != (movement.scheduled, movement.scheduled_arrival)
        yield Effect("", follow=partial(_follow, movement, new, changes if is_retimed else []))
        if is_booked and is_retimed:
            leaves = moment(new.departs, movement.origin.zone)
            arrives = moment(new.arrives, movement.destination.zone)
            yield warning(
                f"{name} now runs from {leaves} to {arrives}. Its bookings move with it, and those "
                "that lose a connection are planned again.",
                booked,
                Details(table="service", record=new.row.service, columns=("times",)),
            )


def _obstacle(movement: Any, new: Departure) -> str:
    if clock.has_left(new.departs) and new.departs != movement.scheduled:
        return "has bookings, so it cannot move into the past."
    limits = [(movement.booked_m3, new.row.capacity_m3, movement.capacity_m3, "m³")]
    if movement.stated_kg is None:
        limits.insert(0, (movement.booked_kg, new.row.capacity_kg, movement.capacity_kg, "kg"))
    for load, limit, was, unit in limits:
        if limit is not None and limit != was and load > limit:
            return (
                f"has {number(load)} {unit} booked, which is more than {number(limit)}. "
                "Lower that movement's capacity or cancel it first, which plans its freight again."
            )
    return ""


def _follow(movement: Movement, new: Departure, changes: list[movements.Change]) -> None:
    was_due = movement.arrives
    if new.departs != movement.scheduled:
        # A known delay holds for as long as the new time does not cover it.
        is_delayed = movement.delay > timedelta(0)
        movement.delay = max(movement.departs - new.departs, timedelta(0)) * is_delayed
        movement.departure_delay = None
    _store(movement, new)
    changes.append(movements.Change(movement, was_due, clock.now()))


def _keep_as_run(movement: Movement, new: Departure) -> None:
    """It stands for the new departure, which would otherwise be offered although it has left."""
    departs, arrives = movement.departs, movement.arrives
    movement.departure_delay, movement.delay = departs - new.departs, arrives - new.arrives
    movement.service, movement.scheduled = new.row.service, new.departs
    movement.scheduled_arrival = new.arrives
    movement.save()


def _store(movement: Movement, new: Departure) -> None:
    movement.service, movement.scheduled = new.row.service, new.departs
    movement.scheduled_arrival = new.arrives
    movement.capacity_kg, movement.capacity_m3 = new.row.capacity_kg, new.row.capacity_m3
    movement.save()
