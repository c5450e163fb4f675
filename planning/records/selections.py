"""One change to many orders at once. It is made to all of them, or to none."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, time, timedelta
from itertools import count

from django.contrib.auth.models import User
from django.db.models import QuerySet

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.formats import counted, short_date
from planning.network import editing
from planning.network.bulk import rows_of
from planning.network.effects import Edit
from planning.network.models import Record, Request, Status, Vehicle
from planning.network.stored_rows import stored_places
from planning.orders import reports
from planning.orders.follow_ups import TIMES
from planning.tables.errors import quoted
from planning.tables.places import Places
from planning.tables.requests import RequestRow
from planning.tables.times import on_day
from planning.uploads import importing

MOST = 5000
ACTIONS = ("cancel", "move", "pin", "delete")


@exclusive()
def carry_out(
    action: str,
    chosen: QuerySet[Record],
    by: User | None,
    day: date | None = None,
    vehicle: str = "",
) -> str:
    """Returns what to tell the user. Only orders can be cancelled, moved or pinned."""
    ids = list(chosen.order_by().values_list("pk", flat=True)[: MOST + 1])
    if not ids or len(ids) > MOST:
        raise Refused(f"Select between 1 and {MOST:,} rows.")
    model, requests = chosen.model, Request.objects.filter(pk__in=ids)
    if action == "delete":
        editing.delete_all(model.objects.filter(pk__in=ids))
        outcome = "deleted"
    elif model is not Request or action not in ACTIONS:
        raise Refused("Choose what to do with the selected rows.")
    elif action == "cancel":
        outcome = _cancel(requests)
    elif action == "move":
        outcome = _move(requests, day)
    else:
        outcome = _pin(requests, vehicle)
    text = f"{counted(len(ids), str(model._meta.verbose_name))} {outcome}."
    audit(by, text)
    return text


def moved_to(day: date, row: RequestRow, places: Places) -> RequestRow:
    """Its first time falls on that day, and each keeps its time of day."""
    zones = {name: places[getattr(row, end)].zone for end, names in TIMES.items() for name in names}
    local = {n: at.astimezone(zone) for n, zone in zones.items() if (at := getattr(row, n))}
    if not local:
        ready, due = on_day(day, time.min, zones["ready"]), on_day(day, time(23, 59), zones["due"])
        return replace(row, ready=ready, due=due)
    shift: timedelta = day - next(iter(local.values())).date()
    moved = {n: on_day(at.date() + shift, at.time(), zones[n]) for n, at in local.items()}
    return replace(row, **moved)  # type: ignore[arg-type]


def copy_of(request: Request, day: date | None = None) -> RequestRow:
    """Not stored yet, and under a reference that is free."""
    if request.owner_name:
        raise Refused(f"Order {request} belongs to {request.owner_name}, so it cannot be copied.")
    names = (f"{request.reference[:90]}-{number}" for number in count(2))
    reference = next(name for name in names if not Request.objects.filter(reference=name).exists())
    row = replace(request.to_row(), reference=reference)
    places = Places([request.origin.to_row(), request.destination.to_row()])
    return moved_to(day, row, places) if day else row


def pins() -> list[str]:
    """Each type of vehicle, and each one of several."""
    fleet = Vehicle.objects.values_list("name", "count")
    units = ((name, range(1, size + 1) if size > 1 else ()) for name, size in fleet)
    return [pin for name, numbers in units for pin in (name, *(f"{name} #{n}" for n in numbers))]


def _cancel(requests: QuerySet[Request]) -> str:
    due = list(requests.exclude(status=Status.CANCELLED))
    _refuse([r for r in due if Status.CANCELLED not in reports.next_statuses(r)], "cancelled")
    for request in due:
        reports.advance(request, Status.CANCELLED)
    return "cancelled"


def _move(requests: QuerySet[Request], day: date | None) -> str:
    if day is None or not 1970 < day.year < 2199:
        raise Refused("Choose the day to move them to.")
    places = stored_places()
    _rewrite(requests, "moved", lambda row: moved_to(day, row, places))
    return f"moved to {short_date(day)}"


def _pin(requests: QuerySet[Request], vehicle: str) -> str:
    if vehicle and vehicle not in pins() and vehicle.removesuffix(" #1") not in pins():
        raise Refused(f"You have no vehicle {quoted(vehicle)}.")
    _rewrite(requests, "pinned", lambda row: replace(row, pinned_to=vehicle))
    return f"pinned to {vehicle}" if vehicle else "unpinned"


def _rewrite(
    requests: QuerySet[Request], verb: str, change: Callable[[RequestRow], RequestRow]
) -> None:
    _refuse(list(Request.locked() & requests), verb)
    importing.write(Request, [Edit(row, change(row)) for row in rows_of(requests)], [])


def _refuse(requests: Sequence[Request], verb: str) -> None:
    if requests:
        names = listed(f"{r} ({r.owner_name or r.get_status_display().lower()})" for r in requests)
        raise Refused(f"Nothing is changed, because these cannot be {verb}: {names}.")
