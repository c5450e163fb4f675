"""What the desk asks for besides its page: amendments, quotes, sheets and exports."""

from typing import Any
from uuid import UUID

import msgspec
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Doubted, Refused
from planning.carriers.models import Role
from planning.formats import number
from planning.records.report_forms import cleaned
from planning.routes.by_hand.forms import QuoteForm
from planning.routes.by_hand.quoting import quoted_row
from planning.routes.views import sheets_page

from . import amending, amendments, current_plan, quoting, upkeep, wording
from .forms import ProposingForm, asked_day
from .models import Amendment, desk_url
from .serializers import MOST_AT_ONCE, WishSerializer

PROPOSING_SECONDS = 3


@requires(Role.DISPATCHER)
@require_POST
def amend(request: MemberRequest) -> HttpResponse:
    """Takes a wish as the API does, and answers in sentences."""
    try:
        return JsonResponse(_answer(_wish_in(request.body)))
    except Refused as refusal:
        return JsonResponse(
            {"question" if isinstance(refusal, Doubted) else "refusal": str(refusal)}
        )


def _wish_in(body: bytes) -> dict[str, Any]:
    try:
        given = WishSerializer(data=msgspec.json.decode(body, type=dict[str, Any]))
    except msgspec.DecodeError:
        given = WishSerializer(data={})
    if not given.is_valid():
        raise Refused(f"Choose what to change, and no more than {MOST_AT_ONCE} orders at once.")
    return dict(given.validated_data)


def _answer(given: dict[str, Any]) -> dict[str, object]:
    if not given["preview"]:
        made = amendments.amend(given["day"], given["wish"], given["confirmed"])
        return {"done": wording.of_amendment(made)}
    verdict = amendments.preview(given["day"], given["wish"])
    km = f"{number(abs(verdict.added_km), 1)} km {'less' if verdict.added_km < 0 else 'more'}"
    return {"cost": f"It {wording.of_cost(verdict.added_cost)}, {km}.", "faults": verdict.faults}


@requires(Role.DISPATCHER)
@require_POST
def undo(request: MemberRequest, id: UUID) -> HttpResponse:
    amendments.undo(amendment := get_object_or_404(Amendment, pk=id))
    messages.success(request, f"Undone: {wording.of_amendment(amendment)}")
    return redirect(desk_url(amendment.day))


@requires(Role.DISPATCHER)
@require_POST
def propose(request: MemberRequest) -> HttpResponse:
    """For the named orders, or else all that are open. Taking a vehicle out adds none."""
    given, day = cleaned(ProposingForm(request.POST)), asked_day(request.POST)
    references, take_out = (request.POST.getlist(name) for name in ("reference", "take_out"))
    amending.start(
        request.user,
        day,
        references if references or take_out else None,
        take_out,
        given["seconds"] or PROPOSING_SECONDS,
        use_estimate=given["use_estimate"],
    )
    return redirect(desk_url(day))


@requires(Role.VIEWER)
def quote(request: MemberRequest) -> HttpResponse:
    day = asked_day(request.GET)
    form = QuoteForm(request.GET if request.GET.keys() - {"day"} else None)
    context = {
        "title": current_plan.title_of(day),
        "back": desk_url(day),
        "day": day,
        "currency": request.carrier.currency,
        "form": form,
        "fits": form.answer(lambda cells: quoting.fits_into_day(day, quoted_row(cells))),
    }
    return render(request, "routes/quote.html", context)


@requires(Role.VIEWER)
def sheets(request: MemberRequest) -> HttpResponse:
    only = [name] if (name := request.GET.get("vehicle")) else None
    day = upkeep.day_as_it_stands(asked_day(request.GET), only)
    return sheets_page(
        request, current_plan.of_day(day), current_plan.title_of(day.date), desk_url(day.date)
    )


@requires(Role.VIEWER)
def export(request: MemberRequest, extension: str) -> HttpResponse:
    return current_plan.export(upkeep.day_as_it_stands(asked_day(request.GET)), extension)
