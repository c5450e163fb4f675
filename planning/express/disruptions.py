"""A movement is cancelled, delayed or shrinks. Only the shipments that suffer are planned again."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import pairwise, takewhile

from django.contrib.auth.models import User
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.carriers.templatetags.pages import moment
from planning.network import schedules
from planning.network.models import Location, Request, Status
from planning.network.records import places_of
from planning.runs.models import Run

from . import services
from .inputs import PLANNER_KEY, Options
from .learning import own_history
from .models import Leg, Movement, Stranded

MAX_DELAY_MINUTES = 14 * 24 * 60
FreeAt = Callable[[str, datetime], datetime]
NEVER = datetime.max.replace(tzinfo=UTC)


@exclusive()
def movement_of(service: str, origin: Location, scheduled: datetime) -> Movement:
    """Any departure of the timetable, though nothing is booked on it yet."""
    only = {"service": service, "origin": origin}
    for row, _, arrives, _ in schedules.departures_between(
        scheduled, scheduled, places_of(), **only
    ):
        destination = Location.objects.get(code=row.destination)
        facts = {
            "destination": destination,
            "scheduled_arrival": arrives,
            "capacity_kg": row.capacity_kg,
        }
        return Movement.objects.get_or_create(**only, scheduled=scheduled, defaults=facts)[0]
    raise Refused(f"{service} does not leave {origin.label} on {moment(scheduled, origin.zone)}.")


@exclusive()
def disrupt(
    movement: Movement,
    by: User,
    cancelled: bool = False,
    delay_minutes: int | None = None,
    capacity_kg: Decimal | None = None,
    at: datetime | None = None,
) -> Run | None:
    """Returns the run that looks for new routes, if any shipment needs one."""
    movement.refresh_from_db()
    if movement.is_cancelled:
        raise Refused(f"{movement} is cancelled already.")
    if not cancelled and delay_minutes is None and capacity_kg is None:
        raise Refused("Cancel the movement, or give its delay or its capacity.")
    at, was_due = at or _present(movement), movement.arrives
    movement.is_cancelled = cancelled
    if delay_minutes is not None:
        movement.delay = timedelta(minutes=delay_minutes)
    if capacity_kg is not None:
        movement.stated_kg = capacity_kg
    movement.save()
    audit(
        by, f"{'Cancelled' if cancelled else 'Changed'} {movement} of {moment(movement.scheduled)}."
    )

    routes, free_at = _routes_over(movement), own_history(places_of()).free_at
    broken = {
        r for r, legs in routes.items() if cancelled or _breaks(r, legs, movement, was_due, free_at)
    }
    # What is left behind cannot take the movement, whatever the clock says.
    left_behind = (
        broken if cancelled else _surplus(movement, [r for r in routes if r not in broken])
    )
    affected = [
        request
        for request in broken | left_behind
        if _strand(
            request, routes[request], movement if request in left_behind else None, at, free_at
        )
    ]
    if not affected:
        return None
    stranded = Stranded.objects.filter(request__in=affected)
    return services.replan(stranded, _options_of(affected[0]), movement.service, by)


def _present(movement: Movement) -> datetime:
    """Now, unless the movement belongs to a past period that is played through as a what-if."""
    now = timezone.now().replace(microsecond=0)
    return (
        movement.scheduled - timedelta(seconds=1)
        if now - movement.arrives > timedelta(days=7)
        else now
    )


def _routes_over(movement: Movement) -> dict[Request, list[Movement]]:
    aboard = Leg.objects.filter(movement=movement).exclude(request__status=Status.DELIVERED)
    legs = Leg.objects.filter(request__in=aboard.values("request")).order_by("position")
    routes = defaultdict(list)
    for leg in legs.select_related("request__origin", "movement__origin", "movement__destination"):
        routes[leg.request].append(leg.movement)
    return routes


def _breaks(
    request: Request, legs: list[Movement], changed: Movement, was_due: datetime, free_at: FreeAt
) -> bool:
    misses_a_connection = any(
        free_at(before.destination.code, before.arrives) > after.departs
        for before, after in pairwise(legs)
        if changed in (before, after)
    )
    leaves_too_soon = (
        legs[0] == changed and request.ready is not None and changed.departs < request.ready
    )
    turns_late = legs[-1] == changed and was_due <= (request.due or NEVER) < changed.arrives
    return misses_a_connection or leaves_too_soon or turns_late


def _surplus(movement: Movement, aboard: list[Request]) -> set[Request]:
    """Those due soonest keep their space."""
    room, surplus = movement.stated_kg, set()
    for request in (
        sorted(aboard, key=lambda r: (r.due or NEVER, r.reference)) if room is not None else ()
    ):
        if (request.weight_kg or 0) <= room:
            room -= request.weight_kg or 0
        else:
            surplus.add(request)
    return surplus


def _strand(
    request: Request, legs: list[Movement], barred: Movement | None, at: datetime, free_at: FreeAt
) -> bool:
    """Keep the legs that have left and free the others. False if it is on its last leg already."""
    place, ready, done = request.origin, request.ready or legs[0].scheduled, []
    for leg in takewhile(lambda leg: leg != barred and leg.departs <= at, legs):
        if leg.departs < ready:  # It left before the freight came in.
            break
        place, ready = leg.destination, free_at(leg.destination.code, leg.arrives)
        done.append(leg.origin.code)
    if place.pk == request.destination_id:
        return False
    Leg.objects.filter(request=request, position__gte=len(done)).delete()
    Stranded.objects.update_or_create(
        request=request, defaults={"place": place, "ready": max(ready, at), "passed": done}
    )
    return True


def _options_of(request: Request) -> Options:
    """Those of the plan that is being repaired, except that late is now better than never."""
    run = (
        Run.objects.filter(pk=request.commitment, planner_key=PLANNER_KEY).first()
        if request.commitment
        else None
    )
    options: Options = run.typed_input.options if run else Options()
    return replace(options, settings=replace(options.settings, allow_late=True, with_curves=False))
