"""Bidding by hand. The route being built lives in the address, so Back and reload just work."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from exchange import services
from exchange.carrier.bid_table import BIDS, read_bids
from exchange.carrier.bidding import StatedBid
from exchange.carrier.desk import Desk
from exchange.carrier.pool import pool_entries
from exchange.carrier.route_building import DoesNotFit, added_cost, build
from exchange.forms import PriceForm
from exchange.lots import planned
from exchange.models import OwnBids, Phase
from planning.carriers.access import MemberRequest, requires
from planning.carriers.downloads import download
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.records.forms import UploadForm
from planning.routes.stop_lists import stop_lists
from planning.solvers.routing.checker import TimedRoute
from planning.solvers.routing.plan import Route
from planning.tables.errors import TableError
from planning.tables.folding import fold
from planning.uploads.importing import content_of

from .rounds import visible_round

PAGE_SIZE = 20


def _numbers(texts: list[str], most: int) -> list[int]:
    valid = {str(number): number for number in range(1, most + 1)}
    return [valid[text] for text in dict.fromkeys(texts) if text in valid]


@requires(Role.DISPATCHER)
def desk(request: MemberRequest, id: UUID) -> HttpResponse:
    round = visible_round(id)
    if round.phase != Phase.BIDDING:
        if request.method == "POST":
            messages.error(request, "Your bid came after bidding had closed, and was not counted.")
        return redirect(round)
    desk = Desk.of(round)
    shifts = desk.offer.workload.shifts
    if not shifts:
        raise Refused("Your offer has no vehicle here to build a route for.")
    [vehicle] = _numbers(request.GET.getlist("vehicle")[:1], len(shifts)) or [1]
    lots = _numbers(request.GET.getlist("lot"), len(round.lots))
    form = PriceForm(submitted(request))
    if form.is_valid():
        try:
            own = {1: StatedBid(lots, vehicle, form.cleaned_data["price"])}
            _tell(request, "Your bid is placed.", services.place_bids(round, own, request.user))
            return redirect("exchange:desk", round.pk)
        except TableError as error:
            form.add_error(None, error.faults[0].message)
    context = {
        "round": round,
        "shifts": shifts,
        "vehicle": vehicle,
        "form": form,
        "upload_form": UploadForm(),
    }
    context |= _route_and_pool(desk, vehicle - 1, lots, request.GET)
    context["batches"] = OwnBids.objects.filter(round=round, source=OwnBids.Source.STATED)
    return render(request, "exchange/desk.html", context)


def _tell(request: MemberRequest, done: str, warnings: list[str]) -> None:
    if warnings:
        more = [f"{len(warnings) - 3} more are below cost."] * (len(warnings) > 3)
        messages.error(request, " ".join([done, *warnings[:3], *more, "You can withdraw below."]))
    else:
        messages.success(request, done)


def _route_and_pool(desk: Desk, vehicle_type: int, lots: list[int], query: Any) -> dict[str, Any]:
    model, entries = desk.model_for(vehicle_type), pool_entries(desk)
    chosen = [entries[number - 1] for number in lots]
    context: dict[str, Any] = {
        "chosen": [
            (entry, [number for number in lots if number != entry.number]) for entry in chosen
        ],
        "lots": lots,
        "guide_total": sum(entry.guide_price or 0 for entry in chosen),
    }
    timed: TimedRoute | None = None
    try:
        if lots:
            indices = [number - 1 for number in lots]
            timed = build(model, indices)
            [context["list"]] = stop_lists(
                *planned(desk.workload, indices, [Route(vehicle_type, timed.route.visits)])
            )
    except DoesNotFit as misfit:
        context["misfit"] = str(misfit)
    wanted = fold(query.get("search", ""))
    rest = [
        entry
        for entry in entries
        if entry.number not in lots
        and entry.is_open
        and wanted in fold(f"{entry.lot.pickup.town} {entry.lot.delivery.town}")
    ]
    page = context["page"] = Paginator(rest, PAGE_SIZE).get_page(query.get("page"))
    context["rows"] = [
        (
            entry,
            None if "misfit" in context else added_cost(model.problem, timed, entry.number - 1),
            [*lots, entry.number],
        )
        for entry in page
    ]
    return context


@requires(Role.DISPATCHER)
@require_POST
def upload(request: MemberRequest, id: UUID) -> HttpResponse:
    round, form = visible_round(id), UploadForm(request.POST, request.FILES)
    if not form.is_valid():
        raise Refused("Choose a file that is not empty.")
    try:
        stated = read_bids(content_of(form.cleaned_data["file"]))
        _tell(request, "Your bids are placed.", services.place_bids(round, stated, request.user))
    except TableError as error:
        return render(request, "exchange/bid_faults.html", {"round": round, "faults": error.faults})
    return redirect("exchange:desk", round.pk)


@requires(Role.DISPATCHER)
@require_POST
def withdraw(request: MemberRequest, id: UUID, batch: UUID) -> HttpResponse:
    services.withdraw_bids(visible_round(id), batch, request.user)
    return redirect("exchange:desk", id)


@requires(Role.VIEWER)
def template(request: MemberRequest, extension: str) -> HttpResponse:
    return download("bids-template", extension, {"bids": [BIDS.header, *BIDS.examples]})
