"""Splitting an order into legs at hubs, and joining them again."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from uuid import UUID

from django.db.models import QuerySet

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.network import bulk, sql
from planning.network.effects import Edit, Effect
from planning.network.models import EventKind as Kind
from planning.network.models import Hub, Location, Request, Status
from planning.tables.legs import leg_of, leg_reference
from planning.tables.requests import RIDING_RULES, Planning, RequestRow

from . import commitments, consignments, lifecycle, wording

MOST_HUBS = 5
# Planning through hubs chooses the hubs itself, so it takes no leg that was split off by hand.
PLANNERS = [planner.value for planner in Planning if planner != Planning.HUBS]


@exclusive()
def split(order: Request, via: Sequence[Location], planners: Sequence[str] = ()) -> list[Request]:
    """`planners` has one for each leg. By default, the ends are driven and the rest is express."""
    order.refresh_from_db()
    if why := why_whole(order):
        raise Refused(why)
    _require_hubs(order, via)
    planners = planners or [Planning.ROUTES, *[Planning.EXPRESS] * (len(via) - 1), Planning.ROUTES]
    if len(planners) != len(via) + 1:
        raise Refused(f"Name a planner for each of the {len(via) + 1} legs.")
    whole, taken = order.to_row(), references_like_legs()
    ends = [None, *((hub.code, None) for hub in via), None]
    rows = [
        leg_of(whole, leg_reference(whole.reference, at, taken), str(planner), *own)
        for at, (planner, own) in enumerate(zip(planners, pairwise(ends), strict=True), 1)
    ]
    store({order.pk: rows})
    order.refresh_from_db()
    return order.legs


def why_whole(order: Request) -> str:
    """Empty if it can be split."""
    if order.is_split or order.parent_id:
        return f"Order {order} is {'split already' if order.is_split else 'a leg already'}."
    if order.status != Status.OPEN:
        return f"Order {order} {wording.state_of(order)}. Only an open one can be split."
    if order.why_locked:
        return order.why_locked
    if order.pinned_to or any(getattr(order, name) for name in RIDING_RULES):
        return f"Order {order} has a pin or a rule for the ride, so it stays on one vehicle."
    return ""


def references_like_legs() -> set[str]:
    return set(Request.objects.filter(reference__contains="/").values_list("reference", flat=True))


def store(
    legs: Mapping[UUID, Sequence[RequestRow]], first: Mapping[UUID, int] | None = None
) -> None:
    """By order: its legs from the position `first` on. Those that they replace are open."""
    first, rows = first or {}, [row for own in legs.values() for row in own]
    with consignments.as_one():
        kept = {row.reference for row in rows}
        replaced = (
            leg.pk
            for pk, old in consignments.chains_of(list(first)).items()
            for leg in old[first[pk] - 1 :]
            if leg.reference not in kept
        )
        Request.objects.filter(pk__in=list(replaced)).delete()
        bulk.store(Request, rows, dict(Location.objects.values_list("code", "pk")))
        stored = Request.objects.filter(reference__in=sql.among(kept))
        ids = dict(stored.values_list("reference", "pk"))
        places = [
            {"id": ids[row.reference], "parent_id": pk, "position": position}
            for pk, own in legs.items()
            for position, row in enumerate(own, first.get(pk, 1))
        ]
        sql.update(Request, places)
        new = Request.objects.filter(pk__in=legs.keys() - first.keys())
        new.update(is_split=True)
        lifecycle.record(new, Kind.SPLIT)
        consignments.note(legs)


@exclusive()
def join(orders: QuerySet[Request]) -> None:
    """The legs go with their timelines, so none of them may be planned or begun."""
    orders = Request.objects.filter(pk__in=list(orders.values_list("pk", flat=True)))
    if whole := orders.filter(is_split=False).first():
        raise Refused(f"Order {whole} is not split.")
    legs = Request.objects.filter(parent__in=orders)
    if held := legs.exclude(status__in=(Status.OPEN, Status.CANCELLED), follow_up=""):
        names = listed(f"{leg} ({leg.get_status_display().lower()})" for leg in held)
        raise Refused(f"Legs can be joined only while none is on a plan or begun: {names}.")
    legs.delete()
    orders.update(is_split=False)
    lifecycle.record(orders, Kind.JOINED, outlooks={})


@exclusive()
def take_off_plan(leg: Request) -> None:
    """So that its planner can find it another way. The other legs stay."""
    leg.refresh_from_db()
    if not leg.parent_id or leg.status not in (Status.PLANNED, Status.SUBCONTRACTED):
        raise Refused(f"{leg} is no leg that is planned and not yet begun.")
    commitments.reopen(Request.objects.filter(pk=leg.pk))


def effects_on_legs(edits: Sequence[Edit]) -> Iterator[Effect]:
    """A new phone number or instruction of an order has to reach the drivers of its legs."""
    if references := [edit.new.reference for edit in edits if edit.old and edit.new]:
        yield Effect("", follow=partial(_pass_on_descriptions, references))


def _pass_on_descriptions(references: Iterable[str]) -> None:
    wholes = Request.with_places().filter(is_split=True, reference__in=sql.among(references))
    names = [column.name for column in Request.table.columns if column.descriptive]
    for whole in wholes:
        legs, row = whole.legs, whole.to_row()
        for leg in (leg for leg in legs if not leg.follow_up):
            ends = (None if leg is end else ("", None) for end in (legs[0], legs[-1]))
            own = leg_of(row, leg.reference, leg.planner, *ends)
            new = replace(leg.to_row(), **{name: getattr(own, name) for name in names})
            leg.fill(new, {end.code: end for end in (leg.origin, leg.destination)}).save(
                update_fields=names
            )


def _require_hubs(order: Request, via: Collection[Location]) -> None:
    if not 1 <= len(via) <= MOST_HUBS:
        raise Refused(f"Choose from 1 to {MOST_HUBS} hubs.")
    hubs = Hub.transfers()
    if others := [place.label for place in via if place.pk not in hubs]:
        raise Refused(f"{listed(others)} is not a hub. Add it under Hubs first.")
    if len({*via, order.origin, order.destination}) < len(via) + len(
        {order.origin, order.destination}
    ):
        raise Refused("Each hub can come once, and none can be the order's origin or destination.")
