from uuid import UUID

from django.db.models import Count
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from dashboards import attention
from dashboards.templatetags.menu import ON_ROADS
from exchange.models import Round
from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.models import Role
from planning.dispatch.models import Board
from planning.dispatch.planner import REPLAN, REPLAY
from planning.door_to_door.models import Shipment
from planning.fleet import days
from planning.fleet.models import Booking
from planning.network.models import Request, Status, Vehicle
from planning.records.kinds import BASICS
from planning.runs.models import Run
from planning.tables.times import day_bounds
from planning.uploads.services import PLANNER as UPLOAD

RARE = (Status.OFFERED, Status.HANDED_OVER, Status.RETURNED)  # Shown only when there are any.
TILES = (
    *(Status.OPEN, Status.OFFERED, Status.PLANNED, Status.UNDER_WAY, Status.SUBCONTRACTED),
    *(Status.HANDED_OVER, Status.DELIVERED, Status.RETURNED),
)


@requires(Role.VIEWER)
def overview(request: MemberRequest) -> HttpResponse:
    start, end = day_bounds(days.today(), request.carrier.zone)
    drives = bool({*request.carrier.work} & {*ON_ROADS})
    needed = [kind for kind in BASICS if drives or kind.model is not Vehicle]
    steps = [(kind, kind.model.objects.exists()) for kind in needed]
    out_today = Booking.objects.filter(start__lt=end, end__gt=start)
    counts = dict(Request.orders().order_by().values_list("status").annotate(Count("pk")))
    context = {
        "drives": drives,
        "today": days.today(),
        "steps": [] if all(done for _, done in steps) else steps,
        "items": attention.items(),
        "counts": counts,
        "tiles": [(s, counts.get(s, 0)) for s in TILES if s in counts or s not in RARE],
        "vehicles_out": out_today.values("vehicle", "number").distinct().count(),
        "runs": Run.headers().exclude(planner_key__in=[REPLAN.key, REPLAY.key, UPLOAD.key])[:5],
    }
    return render(request, "dashboards/overview.html", context)


@requires(Role.VIEWER)
def commitment(request: MemberRequest, id: UUID) -> HttpResponse:
    """Leads from an order to whatever holds it."""
    holders = (
        Run.headers().filter(pk=id),
        Round.visible().filter(pk=id),
        Round.visible(is_job=True).filter(pk=id),
        Shipment.objects.filter(journey=id),
        Board.objects.filter(pk=id),
    )
    for found in holders:
        if holder := found.first():
            return redirect(holder)
    if Request.objects.filter(commitment=id).exists():
        raise Refused("That plan is old, and is no longer kept.")
    raise Http404
