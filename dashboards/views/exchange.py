import zlib
from typing import Any
from uuid import UUID

from django.db.models import Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from dashboards.figures import exchange as figures
from dashboards.figures.routes import route_map
from dashboards.figures.style import as_data
from exchange import payments, statements
from exchange.carrier import winning
from exchange.carrier.desk import Desk
from exchange.carrier.pool import pool_entries
from exchange.lots import planned
from exchange.models import (
    CO2_KG_PER_KM,
    Coalition,
    OwnBids,
    OwnOffer,
    Phase,
    Round,
    StandingRound,
    Statement,
)
from exchange.views.rounds import visible_round
from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.routes.stop_lists import stop_lists

STEPS = (Phase.OFFERING, Phase.BIDDING, Phase.AWARD, Phase.CONFIRMATION, Phase.SETTLED)


@requires(Role.VIEWER)
def coalition(request: MemberRequest, id: UUID) -> HttpResponse:
    coalition = get_object_or_404(Coalition.joined(), pk=id)
    rounds = Round.visible().filter(coalition=coalition)
    settled = rounds.filter(phase=Phase.SETTLED).order_by("day", "created_at")
    totals = settled.aggregate(
        saving=Sum("saving"), km=Sum("km_saved"), vehicles=Sum("vehicles_saved")
    )
    context = {
        "coalition": coalition,
        "partners": coalition.partners.select_related("carrier"),
        "own": coalition.partners.get(carrier=request.carrier),
        "standing": StandingRound.objects.filter(coalition=coalition).first(),
        "rounds": rounds[:50],
        "totals": totals | {"co2": totals["km"] and totals["km"] * CO2_KG_PER_KM},
        "gain": Statement.objects.filter(round__in=settled).aggregate(gain=Sum("gain"))["gain"],
        "savings": settled
        and as_data(figures.savings_over_time(list(settled), coalition.currency)),
    }
    return render(request, "dashboards/coalition.html", context)


@requires(Role.VIEWER)
def round(request: MemberRequest, id: UUID) -> HttpResponse:
    round = visible_round(id)
    seat = round.own_seat()
    offer, attendance = OwnOffer.objects.filter(round=round).first(), _attendance(round)
    state = (
        round.phase,
        round.price_steps.count(),
        attendance,
        seat and seat.has_price,
        offer and offer.has_late_bids,
    )
    version = str(zlib.crc32(repr(state).encode()))
    if request.htmx and request.GET.get("seen") == version:
        return HttpResponse(status=204)  # Nothing new, so the page stays as it is.
    context: dict[str, Any] = {
        "round": round,
        "version": version,
        "steps": STEPS,
        "currency": round.coalition.currency,
        "attendance": attendance,
        "seat": seat,
        "offer": offer,
        "is_ready": seat and seat.is_ready(round.phase),
    }
    if offer and round.phase not in (Phase.OFFERING, Phase.CLOSED):
        context |= _for_participants(Desk.of(round))
    return render(request, "dashboards/round.html", context)


def _attendance(round: Round) -> list[tuple[str, str]]:
    absent = "Deciding" if round.phase == Phase.OFFERING else "Not taking part"
    states = {
        str(partner): absent for partner in round.coalition.partners.select_related("carrier")
    }
    is_waiting = round.deadline is not None
    for seat in round.seats.select_related("carrier"):
        is_ready = is_waiting and seat.is_ready(round.phase)
        states[str(seat)] = (
            "Not taking part" if seat.sits_out else "Ready" if is_ready else "Taking part"
        )
    return sorted(states.items())


def _for_participants(desk: Desk) -> dict[str, Any]:
    round, currency = desk.round, desk.round.coalition.currency
    context: dict[str, Any] = {
        "bid_count": OwnBids.objects.filter(round=round).aggregate(n=Sum("count"))["n"]
    }
    if history := round.published_prices():
        context["prices"] = as_data(figures.price_lines(history, currency))
    statement = statements.statement_of(round)
    if statement is None:
        return context | {"pool": pool_entries(desk)}
    movements = statements.movements(desk, statement)
    context |= {
        "statement": statement,
        "payments": payments.of_round(round),
        "needs_a_yes": desk.seat.needs_a_yes or winning.falls_short(desk, statement),
        "payment": abs(statement.net_payment),
        "movements": movements,
        "costs": as_data(figures.alone_and_together(statement, currency)),
        "flows": movements and as_data(figures.flows(movements)),
    }
    if desk.offer.plan:
        before = desk.offer.workload, desk.offer.plan
        after = planned(desk.own_rows_restored(), statement.lots, statement.routes)
        frame = [*before[0].locations, *after[0].locations]
        context["maps"] = [
            (
                name,
                plan,
                as_data(route_map(stop_lists(workload, plan), workload.locations, 380, frame)),
            )
            for name, (workload, plan) in (("alone", before), ("together", after))
        ]
        context["lists"] = stop_lists(*after)
    return context
