"""Making each standing order's turns ahead of time, and keeping them in step."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import count
from typing import Any

from planning.carriers.calendars import public_holidays
from planning.carriers.models import Carrier
from planning.carriers.scoping import current_carrier, exclusive
from planning.network import editing
from planning.network.models import Holiday, Occurrence, Request, StandingOrder, Status
from planning.network.signals import work_changed
from planning.runs import clock
from planning.tables.places import Places
from planning.tables.requests import REQUESTS, RequestRow
from planning.tables.standing_orders import AS_USUAL, NEXT_DAY, StandingRow, request_for
from planning.tables.times import day_bounds

AHEAD = timedelta(days=7)
LONGEST_DELAY = timedelta(days=21)  # By which holidays can move a turn that is still to come.
SATURDAY = 6


@dataclass(frozen=True, slots=True)
class Turn:
    day: date  # By the order's weekdays.
    holiday: str
    row: RequestRow | None  # None if it is skipped.


class Calendar:
    def __init__(self) -> None:
        carrier = current_carrier()
        self.today = clock.now().astimezone(carrier.zone).date()
        self.midnight = day_bounds(self.today, carrier.zone)[0]
        years = range(self.today.year - 1, self.today.year + 2)
        own = {day: name or "Holiday" for day, name in Holiday.objects.values_list("day", "name")}
        self.holidays = {**public_holidays(carrier.public_holidays, years), **own}

    def turns(self, order: StandingRow, places: Places, ahead: timedelta = AHEAD) -> Iterator[Turn]:
        """Those whose pickup is today or later."""
        first = self.today - LONGEST_DELAY
        for day in (first + timedelta(days=n) for n in range((LONGEST_DELAY + ahead).days + 1)):
            is_valid = (order.valid_from or day) <= day <= (order.valid_until or day)
            if not is_valid or str(day.isoweekday()) not in order.weekdays:
                continue
            holiday = "" if order.on_holidays == AS_USUAL else self.holidays.get(day, "")
            is_moved = holiday and order.on_holidays == NEXT_DAY
            collected = delivered = self._after(day, order) if is_moved else day
            for _ in range(order.days_to_deliver or 0):
                delivered = self._after(delivered, order)
            if collected >= self.today:
                row = request_for(order, f"{order.name}-{day:%y%m%d}", collected, delivered, places)
                yield Turn(day, holiday, row if is_moved or not holiday else None)

    def _after(self, day: date, order: StandingRow) -> date:
        """The next working day. A weekend is one only for an order that runs on it."""
        later = (day + timedelta(days=n) for n in count(1))
        return next(
            day
            for day in later
            if (day.isoweekday() < SATURDAY or str(day.isoweekday()) in order.weekdays)
            and (order.on_holidays == AS_USUAL or day not in self.holidays)
        )


@exclusive()
def bring_up_to_date() -> None:
    """An order that someone has planned, changed or deleted is theirs, and is left alone."""
    calendar, locations = Calendar(), editing.locations_by_code()
    places = editing.places_of(locations)
    recent = Occurrence.objects.filter(day__gte=calendar.today - LONGEST_DELAY)
    made = {
        (o.order_id or o.pk, o.day): o
        for o in recent.select_related("request__origin", "request__destination")
    }
    has_changed = False
    for order in StandingOrder.with_places():
        for turn in calendar.turns(order.to_row(), places):
            if turn.row is None:
                continue
            occurrence = made.pop((order.pk, turn.day), None) or Occurrence(
                order=order, day=turn.day
            )
            if occurrence._state.adding and not clock.has_left(
                turn.row.pickup_until or turn.row.due
            ):
                request, row = Request(), replace(turn.row, reference=_unused(turn.row.reference))
            elif occurrence.request and _is_untouched(occurrence, places):
                request = occurrence.request
                row = replace(turn.row, reference=request.reference)
            else:
                continue
            if request._state.adding or request.to_row() != row:
                request.fill(row, locations).save()
                occurrence.request, occurrence.made = request, _cells(row, places)
                occurrence.save()
                has_changed = True
    for occurrence in made.values():  # Their turns are past, or are no more.
        unwanted = occurrence.request if _is_untouched(occurrence, places) else None
        if unwanted and unwanted.ready and unwanted.ready >= calendar.midnight:
            editing.delete(unwanted)
            occurrence.delete()
    if has_changed:
        work_changed.send(Request)


def outlook(order: StandingOrder) -> list[tuple[Turn, Occurrence | None]]:
    """Its next turns, each with what was made for it."""
    made = {
        o.day: o
        for o in Occurrence.objects.filter(order=order)
        .select_related("request")
        .order_by("-day")[:60]
    }
    places = Places([order.origin.to_row(), order.destination.to_row()])
    turns = Calendar().turns(order.to_row(), places, 3 * AHEAD)
    return [(turn, made.get(turn.day)) for turn in turns]


def _cells(row: RequestRow, places: Places) -> dict[str, str]:
    return {name: text for name, text in REQUESTS.texts(row, places).items() if text}


def _is_untouched(occurrence: Occurrence, places: Places) -> bool:
    request = occurrence.request
    is_open = request and request.status == Status.OPEN and not request.why_locked
    return bool(request and is_open and _cells(request.to_row(), places) == occurrence.made)


def _unused(reference: str) -> str:
    names = (reference if number == 1 else f"{reference}-{number}" for number in count(1))
    return next(name for name in names if not Request.objects.filter(reference=name).exists())


def follow_change(sender: object, **_: Any) -> None:
    if sender in (StandingOrder, Holiday, Carrier):
        bring_up_to_date()
