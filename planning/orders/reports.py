"""What people report of one order, and whether that can be true."""

from datetime import datetime, timedelta
from uuid import UUID

from django.db.models import QuerySet

from planning.carriers.errors import Doubted, Refused
from planning.carriers.scoping import exclusive
from planning.formats import duration, moment
from planning.network.models import (
    FINISHED,
    Details,
    Failure,
    FollowUp,
    Location,
    Request,
    RequestEvent,
    Status,
)
from planning.network.models import EventKind as Kind
from planning.network.signals import status_recorded
from planning.runs import clock
from planning.solvers.routing.plan import Action

from . import consignments, lifecycle, wording
from .timeline import Timeline

CLOCK_SKEW = timedelta(minutes=5)
UNLIKELY = timedelta(days=1)

# The steps that a dispatcher records by hand. Planners make the others.
NEXT_STATUSES: dict[str, tuple[Status, ...]] = {
    Status.OPEN: (Status.CANCELLED,),
    Status.PLANNED: (Status.UNDER_WAY, Status.DELIVERED, Status.CANCELLED),
    Status.UNDER_WAY: (Status.DELIVERED,),
    Status.SUBCONTRACTED: (Status.DELIVERED, Status.CANCELLED),
    Status.CANCELLED: (Status.OPEN,),
}
ACTION_OF: dict[str, Action] = {Status.UNDER_WAY: Action.PICKUP, Status.DELIVERED: Action.DELIVERY}


def next_statuses(request: Request) -> tuple[Status, ...]:
    if request.is_split:
        return _next_of_consignment(request.legs)
    steps = NEXT_STATUSES.get(_as_if(request), ())
    if request.failed == Action.PICKUP:
        steps = (Status.CANCELLED,)
    # A partner's order is not ours to cancel, and goods that we hold have to go somewhere.
    must_go_on = request.owner_name or request.follow_up or request.failed == Action.DELIVERY
    return tuple(step for step in steps if not (must_go_on and step == Status.CANCELLED))


def _next_of_consignment(legs: list[Request]) -> tuple[Status, ...]:
    def all_can(status: Status, some: list[Request]) -> bool:
        return bool(some) and all(status in next_statuses(leg) for leg in some)

    ahead = [leg for leg in legs if leg.status != Status.DELIVERED]
    concerned = {Status.UNDER_WAY: legs[:1], Status.DELIVERED: ahead}
    concerned |= {Status.CANCELLED: legs, Status.OPEN: legs}
    return tuple(status for status, some in concerned.items() if all_can(status, some))


def may_fail(request: Request) -> tuple[Action, ...]:
    if legs := request.legs:
        ends = (Action.PICKUP, legs[0]), (Action.DELIVERY, legs[-1])
        return tuple(action for action, leg in ends if action in may_fail(leg))
    by_status: dict[str, tuple[Action, ...]] = {
        Status.PLANNED: (Action.PICKUP,),
        Status.UNDER_WAY: (Action.DELIVERY,),
        Status.SUBCONTRACTED: (Action.PICKUP, Action.DELIVERY),
    }
    return () if request.failed else by_status.get(_as_if(request), ())


def _as_if(request: Request) -> str:
    """A partner's order may be planned outside Groupage."""
    is_planned_elsewhere = request.owner_name and request.status == Status.OPEN
    return Status.PLANNED if is_planned_elsewhere else request.status


def require_possible(request: Request, status: str) -> None:
    if status not in next_statuses(request):
        raise Refused(
            f"Order {request} {wording.state_of(request)}, "
            f"so it cannot become {status.replace('_', ' ')}."
        )


@exclusive()
def advance(
    request: Request, status: str, at: datetime | None = None, voyage: UUID | None = None
) -> None:
    """A leg is cancelled and reopened only with its whole order."""
    request.refresh_from_db()
    whole = request.parent if request.parent_id and status not in ACTION_OF else None
    require_possible(whole or request, status)
    at = at or clock.now()
    if legs := (whole or request).legs:
        _advance_legs(legs, status, at)
    elif status == Status.UNDER_WAY:
        sight(request, Kind.PICKED_UP, request.origin, at, voyage)
    elif status == Status.DELIVERED:
        if request.picked_up_at and at < request.picked_up_at:
            raise Refused(f"Order {request} cannot be delivered before it was picked up.")
        sight(request, handing_in(request.follow_up), request.destination, at, voyage)
    else:
        kind = Kind.CANCELLED if status == Status.CANCELLED else Kind.REOPENED
        lifecycle.record(only(request), kind, at=at)
    request.refresh_from_db()
    status_recorded.send(Request, request=request)


def _advance_legs(legs: list[Request], status: str, at: datetime) -> None:
    if status == Status.UNDER_WAY:
        advance(legs[0], status, at)
    elif status == Status.DELIVERED:
        deliver_up_to(legs, at)
    else:
        kind = Kind.CANCELLED if status == Status.CANCELLED else Kind.REOPENED
        lifecycle.record(Request.objects.filter(pk__in=[leg.pk for leg in legs]), kind, at=at)


def deliver_up_to(legs: list[Request], at: datetime) -> None:
    """The goods are at the end of the last of these, so those before it are over too."""
    with consignments.as_one():
        for leg in (leg for leg in legs if leg.status not in FINISHED):
            require_in_order(leg, leg.destination, at)
            kind = handing_in(leg.follow_up)
            lifecycle.record(only(leg), kind, at=at, place=leg.destination, checks=False)


@exclusive()
def fail(
    request: Request, action: str, reason: str, at: datetime | None = None, note: str = ""
) -> RequestEvent:
    """The order then waits for the dispatcher to try again, or to return the goods."""
    request.refresh_from_db()
    if action not in may_fail(request):
        raise Refused(
            f"Order {request} {wording.state_of(request)}, so its {action} cannot fail now."
        )
    if legs := request.legs:
        return fail(legs[0 if action == Action.PICKUP else -1], action, reason, at, note)
    details = Details(action=action, reason=Failure(reason).value, note=note)
    place = request.origin if action == Action.PICKUP else request.destination
    return sight(request, Kind.ATTEMPT_FAILED, place, at or clock.now(), details=details)


def sight(
    request: Request,
    kind: Kind,
    place: Location,
    at: datetime,
    voyage: UUID | None = None,
    details: Details = lifecycle.NO_DETAILS,
) -> RequestEvent:
    """Records that the goods were at a place, which cannot be before they were last seen."""
    require_in_order(request, place, at)
    event = lifecycle.record(
        only(request), kind, at=at, place=place, voyage=voyage, details=details
    ).get()
    request.refresh_from_db()
    return event


def require_in_order(request: Request, place: Location, at: datetime) -> None:
    last = Timeline.of(request).last_sighting
    if last and at < last.at:
        raise Refused(
            f"{moment(at, place.zone)} is before the last report of {request}: "
            f"{wording.with_time(last)}."
        )


def handing_in(follow_up: str) -> Kind:
    return Kind.RETURNED if follow_up == FollowUp.RETURN else Kind.DELIVERED


def only(request: Request) -> QuerySet[Request]:
    return Request.objects.filter(pk=request.pk)


def planned_for(request: Request, action: str | None) -> tuple[Location, datetime | None]:
    """Where and when the pickup or the delivery should happen."""
    if action == Action.DELIVERY:
        return request.destination, request.expected_delivery or request.due
    return request.origin, (request.expected_pickup or request.ready) if action else None


def past(at: datetime | None) -> datetime:
    """The time of a report. A sender's clock may be a little ahead of ours."""
    now = clock.now()
    if at and at > now + CLOCK_SKEW:
        raise Refused(f"{moment(at)} is in the future.")
    return min(at or now, now)


def likely(
    at: datetime | None, planned: datetime | None, place: Location, is_confirmed: bool
) -> datetime:
    """The time of a report, unless it is so far from the plan that it may be a slip."""
    at = past(at)
    ask_if_unlikely(at, planned, place, is_confirmed)
    return at


def ask_if_unlikely(
    at: datetime, planned: datetime | None, place: Location, is_confirmed: bool
) -> None:
    if planned and abs(at - planned) >= UNLIKELY and not is_confirmed:
        days, rest = divmod(abs(at - planned), timedelta(days=1))
        gap = f"{days:,} days" if days > 1 else duration(timedelta(days) + rest)
        raise Doubted(
            f"{moment(at, place.zone)} is {gap} {'before' if at < planned else 'after'} "
            f"the planned time, {moment(planned, place.zone)}. Is that right?"
        )
