from datetime import timedelta
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from exchange import coalitions, services
from exchange.forms import CoalitionForm, RoundForm
from exchange.models import Coalition, Round
from planning.carriers import mail
from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.forms import AddressForm, refuse_a_reload, submitted
from planning.carriers.models import Role
from planning.fleet import days


@requires(Role.VIEWER)
def home(request: MemberRequest) -> HttpResponse:
    context = {
        "coalitions": Coalition.joined().prefetch_related("partners__carrier"),
        "rounds": Round.visible()[:20],
        "jobs": Round.visible(is_job=True).select_related("started_by")[:20],
    }
    return render(request, "exchange/home.html", context)


@requires(Role.OWNER)
def found(request: MemberRequest) -> HttpResponse:
    form = CoalitionForm(submitted(request))
    if form.is_valid():
        return redirect(coalitions.found(**form.cleaned_data, by=request.user))
    return render(request, "exchange/found.html", {"form": form})


@never_cache
@requires(Role.OWNER)
@require_POST
def invite(request: MemberRequest, id: UUID) -> HttpResponse:
    coalition = get_object_or_404(Coalition.joined(), pk=id)
    refuse_a_reload(request)
    path = reverse("exchange:join", args=[coalitions.invite(coalition, request.user)])
    link, form = request.build_absolute_uri(path), AddressForm(request.POST)
    if form.is_valid() and mail.send_invitation(form.cleaned_data["email"], coalition, link):
        messages.success(request, "The invitation is on its way by e-mail.")
    elif request.POST.get("email"):
        messages.error(
            request, "No e-mail could be sent to that address. Pass the link on yourself."
        )
    context = {"coalition": coalition, "secret": link}
    return render(request, "exchange/invitation.html", context)


@requires(Role.OWNER)
def join(request: MemberRequest, secret: str) -> HttpResponse:
    if request.method == "POST":
        return redirect(coalitions.join(secret, request.user))
    invitation = coalitions.find_invitation(secret)
    context = {"coalition": invitation and invitation.coalition}
    return render(request, "exchange/join.html", context, status=200 if invitation else 404)


@requires(Role.OWNER)
@require_POST
def leave(request: MemberRequest, id: UUID) -> HttpResponse:
    coalition = get_object_or_404(Coalition.joined(), pk=id)
    coalitions.leave(coalition, request.user)
    messages.success(request, f"You have left {coalition}.")
    return redirect("exchange:home")


@requires(Role.OWNER)
@require_POST
def autopilot(request: MemberRequest, id: UUID) -> HttpResponse:
    coalition = get_object_or_404(Coalition.joined(), pk=id)
    coalitions.set_autopilot(coalition, request.POST.get("autopilot") == "on", request.user)
    return redirect(coalition)


@requires(Role.DISPATCHER)
def start_round(request: MemberRequest, id: UUID) -> HttpResponse:
    coalition = get_object_or_404(Coalition.joined(), pk=id)
    names = ("offering_ends", "bidding_ends", "confirmation_ends")
    deadlines = {
        name: timezone.now() + n * services.DEFAULT_PHASE for n, name in enumerate(names, 1)
    }
    day = max(days.next_day_with_work(), days.today() + timedelta(days=1))
    form = RoundForm(submitted(request), initial={"day": day, **deadlines})
    if form.is_valid():
        try:
            return redirect(services.start_round(coalition, request.user, **form.cleaned_data))
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return render(request, "exchange/start.html", {"coalition": coalition, "form": form})
