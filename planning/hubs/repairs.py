"""Proposing new ways for the orders whose connections do not hold."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, NamedTuple
from uuid import UUID

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import current_carrier, exclusive
from planning.dispatch import upkeep
from planning.dispatch.fleet import date_of
from planning.dispatch.models import Call
from planning.fleet.workload import MOST_DAYS, last_day
from planning.formats import counted
from planning.network import sql
from planning.network.bulk import rows_of
from planning.network.editing import places_of
from planning.network.models import CUT_OFF, Hub, Request, Setback, Status
from planning.orders.consignments import BEGUN, chains_of
from planning.orders.leg_windows import Chain, free_after, to_the_minute
from planning.runs import clock
from planning.runs import services as runs
from planning.runs.models import Run
from planning.scheduled import space
from planning.tables.legs import spanning
from planning.tables.requests import Planning, RequestRow

from . import services
from .engine.checker import moves_of
from .engine.planning import GRACES
from .engine.task import Rest, Task, Trunk
from .inputs import PLANNER_KEY, REPAIR_KEY, HubsInput

NEEDS_REPAIR = (*CUT_OFF, Setback.HOLDS_UP)
SECONDS, ITERATIONS = 3, 60_000


class Remainder(NamedTuple):
    """The legs of an order that need another way, and one stand-in for them."""

    legs: Chain
    row: RequestRow


def is_cut(legs: Chain) -> bool:
    return any(map(_is_cut_off, legs))


def _is_cut_off(leg: Request) -> bool:
    return leg.setback in NEEDS_REPAIR or (leg.status, leg.planner) == (Status.OPEN, Planning.HUBS)


def cut_legs() -> QuerySet[Request]:
    is_open = Q(status=Status.OPEN, planner=Planning.HUBS)
    return Request.objects.filter(Q(setback__in=NEEDS_REPAIR) | is_open, parent__isnull=False)


def pending() -> Run | None:
    return _unused().filter(discarded_at=None).first()


def _unused() -> QuerySet[Run]:
    return Run.headers().filter(planner_key=REPAIR_KEY, accepted_at=None)


def keep_proposing() -> None:
    """A proposal that still fits stays, be it discarded. The planner's page says if none can be."""
    if (last := _unused().first()) and last.state != "expired":
        present = _remainders(cut_legs().values("parent"))
        if present.keys() == last.typed_input.task.rests.keys() and not _overtaken(last, present):
            return
    _unused().delete()
    with suppress(Refused):
        propose(None)


@exclusive()
def propose(by: User | None) -> Run:
    """For all that are cut off. It takes the place of any earlier proposal."""
    found = _remainders(cut_legs().values("parent")).values()
    if not found:
        raise Refused(
            "Nothing can be repaired yet. Decide on any failed attempt or breakdown first."
            if cut_legs().exists()
            else "All connections hold, so there is nothing to repair."
        )
    if not Hub.objects.exists():
        raise Refused(services.why_not_ready())
    legs = [leg for remainder in found for leg in remainder.legs]
    freed, bystanders = _sharing_vehicles_with(legs)
    rows = [*(remainder.row for remainder in found), *(each.to_row() for each in bystanders)]
    day, until = _days_for(rows)
    task = services.task_for(rows, day, until, SECONDS * (1 + len(GRACES)), freed)
    wholes = Request.objects.in_bulk([leg.parent_id for leg in legs])
    staying = frozenset(map(str, bystanders))
    task = replace(
        task,
        workload=replace(task.workload, promised=staying),
        trunks=_with_room_of(legs, task.trunks),
        direct_only=staying,
        rests={
            r.row.reference: Rest(str(wholes[r.legs[0].parent_id]), r.legs[0].position or 1)
            for r in found
        },
        taken=task.taken.difference(map(str, legs)),
    )
    _unused().delete()
    frozen = HubsInput(day, until, current_carrier().currency, task, SECONDS, ITERATIONS)
    return runs.start(REPAIR_KEY, f"New ways for {counted(len(found), 'order')}", frozen, 0, by)


def still_as_frozen(run: Run) -> list[UUID]:
    """The ids of all that a repair takes off its plan. Refuses if any has changed since."""
    task: Task = run.typed_input.task
    wholes = Request.objects.filter(reference__in=[r.consignment for r in task.rests.values()])
    present = _remainders(wholes.values("pk"))
    if changed := _overtaken(run, present):
        raise Refused(
            f"More has happened to these since the repair was proposed: {listed(changed)}. "
            "Ask for a new one."
        )
    staying = Request.objects.filter(reference__in=sql.among(task.direct_only))
    replaced = (leg for reference in task.rests for leg in present[reference].legs)
    return [request.pk for request in (*replaced, *staying)]


def _overtaken(run: Run, remainders: Mapping[str, Remainder]) -> list[str]:
    """Goods may come later than was thought, as long as they are there when they are to leave."""
    task, plan = run.typed_input.task, run.typed_result if run.has_result else None
    staying = Request.objects.filter(reference__in=sql.among(task.direct_only))
    present = {reference: remainder.row for reference, remainder in remainders.items()}
    present |= {r.reference: r for r in rows_of(staying.filter(status=Status.PLANNED, failed=""))}
    moves = moves_of(plan) if plan else {}
    leaves = {j.reference: moves[j.legs[0].reference].leaves for j in plan.journeys} if plan else {}

    def holds(row: RequestRow) -> bool:
        now, limit = present.get(row.reference), leaves.get(row.reference) or row.ready
        if now is None or (now.ready and limit and now.ready > limit):
            return False
        return Request.table.plans_alike(replace(now, ready=row.ready), row)

    return [row.reference for row in task.workload.requests if not holds(row)]


def put_on_desk(legs: Iterable[Request]) -> None:
    """A route of a later day becomes a tour, which can change, only when something needs it."""
    now = clock.now()
    for day in {date_of(max(now, leg.expected_pickup or now)) for leg in legs}:
        upkeep.catch_up(now, day)


def _remainders(consignments: QuerySet[Any]) -> dict[str, Remainder]:
    """Not those that wait for a decision, nor those with a leg that another planner looks after."""
    transfers, found = Hub.transfers(), {}
    for legs in filter(is_cut, chains_of(consignments).values()):
        first = next(at for at, leg in enumerate(legs) if _is_cut_off(leg))
        while first and legs[first - 1].status == Status.OPEN and not legs[first - 1].follow_up:
            first -= 1
        rest = legs[first:]
        ready = to_the_minute(free_after(legs[first - 1], transfers), 1) if first else rest[0].ready
        is_ours = all(leg.planner in (Planning.ROUTES, Planning.HUBS) for leg in rest)
        is_free = not any(leg.status in BEGUN or leg.failed or leg.follow_up for leg in rest)
        if is_ours and is_free and (ready or not first):
            row = spanning(rest[0].to_row(), rest[-1].to_row())
            found[row.reference] = Remainder(rest, replace(row, ready=ready, planner=""))
    return dict(sorted(found.items()))


def _sharing_vehicles_with(legs: Collection[Request]) -> tuple[set[UUID], list[Request]]:
    """The tours of those legs that have not begun, and their other work, which is planned anew."""
    put_on_desk(leg for leg in legs if leg.planner == Planning.ROUTES)
    calls = Call.objects.filter(tour__in=Call.objects.filter(request__in=legs).values("tour"))
    is_fixed = Q(arrived_at__isnull=False) | Q(request__status__in=BEGUN) | Q(is_by_hand=True)
    is_fixed |= Q(tour__is_broken=True) | Q(tour__out_until__isnull=False)
    # With no reports, a vehicle is taken to have left for a stop that was due before it waits.
    is_fixed |= Q(request__expected_pickup__lte=clock.now()) & ~Q(request__in=legs)
    free = calls.exclude(tour__in=calls.filter(is_fixed).values("tour"))
    others = Request.with_places().filter(pk__in=free.exclude(request__in=legs).values("request"))
    return set(free.values_list("tour", flat=True)), list(others.order_by("reference"))


def _days_for(rows: Collection[RequestRow]) -> tuple[date, date]:
    now = clock.now()
    day = date_of(max(now, min(row.ready or now for row in rows)))
    until = last_day(day, rows, places_of()) + GRACES[-1]
    return day, min(until, day + timedelta(days=MOST_DAYS - 1))


def _with_room_of(legs: Collection[Request], trunks: Iterable[Trunk]) -> tuple[Trunk, ...]:
    """What those legs have booked counts as free."""
    by_key = {trunk.key: trunk for trunk in trunks}
    own = space.legs_of(Request.objects.filter(pk__in=[leg.pk for leg in legs]), PLANNER_KEY)
    for booking in own.select_related("movement__origin"):
        if trunk := by_key.get(booking.movement.key):
            by_key[trunk.key] = trunk.without(booking.weight_kg, booking.volume_m3)
    return tuple(by_key.values())
