from collections.abc import Callable
from dataclasses import replace
from uuid import UUID

from django.contrib.auth.models import User
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from exchange import services, statements
from exchange.carrier.desk import Desk
from exchange.carrier.offering import Choice
from exchange.forms import SelectionForm, TermsForm
from exchange.models import Mode, OwnOffer, Round
from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role


def visible_round(id: UUID) -> Round:
    return get_object_or_404(Round.visible(), pk=id)


def _terms_of(offer: OwnOffer | None) -> Choice:
    """How the carrier bids carries over to a new selection. Its stated price does not."""
    if offer is None or offer.mode == Mode.REMOTE:
        return Choice()
    return Choice(offer.mode, margin_percent=offer.margin_percent)


@requires(Role.DISPATCHER)
@require_POST
def suggest(request: MemberRequest, id: UUID) -> HttpResponse:
    round = visible_round(id)
    services.make_offer(
        round, _terms_of(OwnOffer.objects.filter(round=round).first()), request.user
    )
    return redirect(round)


@requires(Role.DISPATCHER)
def select(request: MemberRequest, id: UUID) -> HttpResponse:
    round = visible_round(id)
    offer = OwnOffer.objects.filter(round=round).first()
    form = SelectionForm(submitted(request), round, offer)
    if form.is_valid():
        choice = replace(
            _terms_of(offer),
            references=form.cleaned_data["references"],
            vehicles=form.vehicle_counts(),
        )
        try:
            services.make_offer(round, choice, request.user)
            return redirect(round)
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return render(request, "exchange/select.html", {"round": round, "form": form})


@requires(Role.DISPATCHER)
def terms(request: MemberRequest, id: UUID) -> HttpResponse:
    round = visible_round(id)
    offer = Desk.of(round).offer
    initial = {
        "mode": offer.mode,
        "margin_percent": offer.margin_percent,
        "transfer_price": offer.stated_price,
    }
    form = TermsForm(submitted(request), initial=initial)
    if form.is_valid():
        services.change_terms(round, **form.cleaned_data, by=request.user)
        return redirect(round)
    return render(request, "exchange/terms.html", {"round": round, "offer": offer, "form": form})


@requires(Role.DISPATCHER)
@require_POST
def ready(request: MemberRequest, id: UUID) -> HttpResponse:
    round = visible_round(id)
    services.declare_ready(round, request.POST.get("phase", ""), request.user)
    return redirect(round)


@requires(Role.DISPATCHER)
@require_POST
def act(request: MemberRequest, id: UUID, action: Callable[[Round, User], None]) -> HttpResponse:
    round = visible_round(id)
    action(round, request.user)
    return redirect(round)


@requires(Role.VIEWER)
def statement(request: MemberRequest, id: UUID, extension: str) -> HttpResponse:
    return statements.export(visible_round(id), extension)
