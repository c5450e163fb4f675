"""What needs a dispatcher's attention, most urgent first."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import Exists, F, OuterRef, Q
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone

from exchange.models import ASKS, Phase, Round
from planning.carriers.errors import listed
from planning.consolidation import policies, yard
from planning.consolidation.models import Corridor
from planning.dispatch.models import Board, Tour
from planning.dispatch.planner import REPLAN
from planning.dispatch.watching import pending
from planning.door_to_door.inputs import PLANNER_KEY as DOOR_TO_DOOR
from planning.door_to_door.models import ENDED, NOTABLE_DROP, Shipment, Stage
from planning.drivers import reports, roster
from planning.express.models import Stranded
from planning.fleet import days
from planning.formats import chance, counted, long_date, moment
from planning.network.models import Hub, Movement, Request, Service
from planning.orders.problems import PROBLEMS
from planning.runs.models import Run
from planning.runs.models import Status as RunStatus
from planning.webhooks.models import Delivery, Endpoint


@dataclass(frozen=True, slots=True)
class Item:
    icon: str
    title: str
    detail: str
    action: str
    url: str
    is_urgent: bool = False
    needs_dispatcher: bool = False


def items() -> list[Item]:
    found = [
        *_board(),
        *_problems(),
        *_drivers(),
        *_webhooks(),
        *_overbooked(),
        *_stranded(),
        *_shipments(),
        *_rounds(),
        *_runs(),
        *_unplanned(),
        *_corridors(),
    ]
    return sorted(found, key=lambda item: not item.is_urgent)


def _board() -> Iterator[Item]:
    board, url = Board.current(), reverse("dashboards:board")
    if broken := Tour.objects.filter(is_broken=True).select_related("vehicle"):
        title = f"{counted(len(broken), 'vehicle')} broken down"
        yield Item("triangle-alert", title, listed(map(str, broken)), "Open the desk", url, True)
    if board.is_live and (run := pending(board)) and run.typed_result.changes:
        yield Item("radio", "Live dispatch proposes a change", run.summary, "Review", url, True)


def _problems() -> Iterator[Item]:
    for key, problem in PROBLEMS.items():
        found = problem.among(Request.objects.all())
        if count := found.count():
            names = found.order_by("due").values_list("reference", flat=True)[:5]
            yield Item(
                "triangle-alert" if problem.is_urgent else "info",
                f"{counted(count, 'order')} {problem.said_of_requests}",
                listed(names) + (" and more" if count > 5 else ""),
                "Show",
                f"{reverse('requests:list')}?problem={key}&sort=due",
                problem.is_urgent,
            )


def _drivers() -> Iterator[Item]:
    if count := reports.to_see().count():
        title = f"{counted(count, 'report')} from drivers to look at"
        detail = "The office had overtaken them, or they note a shortage or damage."
        yield Item("smartphone", title, detail, "Show", reverse("roster:reports"), True)
    for day, when in ((days.today(), "today"), (days.today() + timedelta(days=1), "tomorrow")):
        if names := roster.unstaffed(day):
            title = f"{counted(len(names), 'route')} {when} with no driver, or an absent one"
            url = reverse("roster:week", query={"day": day})
            yield Item("id-card", title, listed(names, 5), "Open the roster", url, when == "today")


def _webhooks() -> Iterator[Item]:
    failed = Delivery.objects.filter(attempts__gt=2, next_at__isnull=False)
    if Endpoint.objects.filter(Exists(failed.filter(endpoint=OuterRef("pk")))).exists():
        title, detail = "A webhook's receiver does not answer", "An owner can see its log."
        yield Item("webhook", title, detail, "Settings", reverse("carriers:account"))


def _overbooked() -> Iterator[Item]:
    ahead = Movement.with_loads().filter(scheduled__gte=timezone.now(), is_cancelled=False)
    too_much = Q(booked_kg__gt=Coalesce("stated_kg", "capacity_kg")) | Q(
        booked_m3__gt=F("capacity_m3")
    )
    for movement in ahead.filter(too_much)[:10]:
        title = f"{movement} on {moment(movement.scheduled, movement.origin.zone)} is overbooked"
        detail = f"From {movement.origin.label} to {movement.destination.label}"
        yield Item("triangle-alert", title, detail, "Open", movement.get_absolute_url(), True)


def _stranded() -> Iterator[Item]:
    if count := Stranded.objects.count():
        title, detail = (
            f"{counted(count, 'express order')} without a route",
            "A departure was cancelled, missed, delayed or shrunk.",
        )
        yield Item("plane", title, detail, "Plan them", reverse("express:home"), True, True)


def _shipments() -> Iterator[Item]:
    under_way = Shipment.with_places().exclude(stage__in=ENDED)
    dropped = Q(chance__lt=F("promised") - NOTABLE_DROP)
    for shipment in under_way.filter(dropped | Q(stage=Stage.WAITING), request__failed="")[:10]:
        url, where = (
            shipment.get_absolute_url(),
            f"{shipment.get_stage_display()}, {shipment.place.label}",
        )
        if shipment.has_dropped:
            was, now = chance(shipment.promised), chance(shipment.chance)
            title = f"{shipment}: its on-time chance fell from {was} to {now}"
            yield Item("triangle-alert", title, where, "Open", url, True)
        else:
            yield Item("waypoints", f"{shipment} waits for its next leg", where, "Open", url, True)


def _corridors() -> Iterator[Item]:
    for corridor in Corridor.objects.all():
        terms, url = corridor.terms(), corridor.get_absolute_url()
        waiting = yard.containers(terms, yard.today(terms))
        if urgent := [c.request.reference for c in waiting if not c.can_wait]:
            title = f"{corridor}: {counted(len(urgent), 'container')} cannot wait"
            yield Item("ship", title, listed(urgent, 5), "Make the load list", url, True, True)
        if policies.status(policies.in_force(corridor), terms) == policies.Status.STALE:
            detail = "The corridor has changed, so load lists follow the simple rule."
            yield Item(
                "ship", f"{corridor}: the policy is stale", detail, "Train", url, False, True
            )


def _rounds() -> Iterator[Item]:
    for round in (
        r for is_job in (False, True) for r in Round.visible(is_job).filter(phase__in=ASKS)
    ):
        if round.awaits(round.own_seat()):
            title = f"{round}: {ASKS[Phase(round.phase)]}"
            detail = f"{round.coalition}, until {moment(round.deadline)}"
            yield Item("handshake", title, detail, "Open", round.get_absolute_url(), True)


def _runs() -> Iterator[Item]:
    """The latest run of each title: an earlier one has been superseded."""
    # An order speaks for its door-to-door options, and the board for its replannings.
    recent = (
        Run.headers()
        .exclude(planner_key__in=[DOOR_TO_DOOR, REPLAN.key])
        .filter(created_at__gt=timezone.now() - timedelta(days=2))[:50]
    )
    for run in {run.title.partition(", ")[0]: run for run in reversed(list(recent))}.values():
        url = run.get_absolute_url()
        if run.is_active:
            yield Item("clock", f"{run} is being planned", run.phase, "Watch", url)
        elif run.state == "proposal":
            yield Item(
                "inbox", f"{run}: a proposal awaits your decision", run.summary, "Review", url
            )
        elif run.status in (RunStatus.REFUSED, RunStatus.FAILED):
            yield Item(
                "triangle-alert", f"{run} could not be planned", run.error, "Show", url, True
            )


def _unplanned() -> Iterator[Item]:
    """Today's work, and that of the next day that has any."""
    today, day = days.today(), days.next_day_with_work()
    tomorrow, current = today + timedelta(days=1), Request.objects.none()
    if day == today:
        current = days.open_requests(today).exclude(due__lt=timezone.now())
        if not Board.current().is_live:
            yield _to_plan(current.count(), today, "today")
        day = days.next_day_with_work(after=today)
    # With a timetable, work further ahead may well be meant for another planner.
    if day == tomorrow or not Service.objects.exists():
        later = days.open_requests(day).exclude(pk__in=current.order_by().values("pk"))
        if count := later.count():
            yield _to_plan(
                count,
                day,
                "tomorrow" if day == tomorrow else long_date(day, year=False, weekday=True),
            )


def _to_plan(count: int, day: date, when: str) -> Item:
    has_hubs = Hub.objects.exists()
    return Item(
        "route",
        f"{counted(count, 'open order')} for {when}",
        "They are on no accepted plan yet.",
        "Plan through hubs" if has_hubs else "Plan routes",
        f"{reverse('through_hubs:home' if has_hubs else 'routes:start')}?day={day}",
        is_urgent=day == days.today(),
        needs_dispatcher=True,
    )
