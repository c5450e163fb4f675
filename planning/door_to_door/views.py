from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Doubted, Refused
from planning.carriers.forms import refuse_a_reload, submitted
from planning.carriers.models import Role
from planning.network.models import Service
from planning.orders.timeline import Timeline
from planning.records.order_views import timeline_lines
from planning.runs.models import Run
from planning.tables.gazetteer import nearest_town

from . import acceptance, agreements, following, milestones, services
from .forms import MilestoneForm, OptionsForm, PlaceForm, PreferenceForm
from .inputs import PLANNER_KEY
from .models import Preference, Shipment, Side, Stage
from .preferences import rescue_price, set_preference


@requires(Role.VIEWER)
def home(request: MemberRequest, form: OptionsForm | None = None) -> HttpResponse:
    suggestions = services.likely_requests()
    first = request.GET.get("reference") or (suggestions[0].reference if suggestions else "")
    context = {
        "form": form or OptionsForm(initial={"reference": first}),
        "suggestions": suggestions,
        "has_network": Service.objects.exists() or Side.own().exists(),
        "page": Paginator(Shipment.with_places(), 25).get_page(request.GET.get("page")),
        "runs": Run.headers().filter(planner_key=PLANNER_KEY)[:5],
    }
    return render(request, "door_to_door/home.html", context)


@requires(Role.DISPATCHER)
@require_POST
def ask(request: MemberRequest) -> HttpResponse:
    form = OptionsForm(request.POST)
    if form.is_valid():
        try:
            return redirect(
                services.options_for(
                    form.cleaned_data["reference"], request.user, form.cleaned_data["late_cost"]
                )
            )
        except Refused as refusal:
            form.add_error("reference", str(refusal))
    return home(request, form)


@requires(Role.DISPATCHER)
@require_POST
def book(request: MemberRequest, id: UUID) -> HttpResponse:
    run, number = Run.with_result(id, PLANNER_KEY), request.POST.get("option", "")
    index = int(number) - 1 if number.isdecimal() and len(number) < 9 else -1
    shipment = acceptance.book_option(run, index, request.user)
    messages.success(request, "The option is booked.")
    return redirect(shipment)


@requires(Role.VIEWER)
def shipment(request: MemberRequest, id: UUID, form: MilestoneForm | None = None) -> HttpResponse:
    shipment = get_object_or_404(Shipment.with_places(), pk=id)
    move = shipment.move
    context = {
        "shipment": shipment,
        "record": shipment.request,
        "lines": timeline_lines(shipment.request, Timeline.of(shipment.request)),
        "leg": following.present_leg(shipment),
        "has_left": shipment.stage == Stage.BOOKED and move and acceptance.has_left(move),
        "can_be_rescued": acceptance.can_be_rescued(shipment),
        "rescue_price": rescue_price(shipment.place.code),
        "form": form or MilestoneForm(None, shipment),
        "can_record": bool(milestones.possible_events(shipment)),
        "run": Run.headers().filter(pk=shipment.run_id).first() if shipment.run_id else None,
    }
    return render(request, "door_to_door/shipment.html", context)


@requires(Role.DISPATCHER)
@require_POST
def record(request: MemberRequest, id: UUID) -> HttpResponse:
    found = get_object_or_404(Shipment.with_places(), pk=id)
    form = MilestoneForm(request.POST, found)
    if form.is_valid():
        try:
            event, at = form.cleaned_data["event"], form.cleaned_data["at"]
            at = milestones.likely_time(found, event, at, form.is_confirmed)
            milestones.record(found, event, request.user, at)
            return redirect(found)
        except Doubted:
            raise
        except Refused as refusal:
            form.add_error(None, str(refusal))
    return shipment(request, id, form)


@requires(Role.DISPATCHER)
@require_POST
def rescue(request: MemberRequest, id: UUID) -> HttpResponse:
    found = acceptance.book_rescue(get_object_or_404(Shipment, pk=id), request.user)
    messages.success(request, "The rescue is booked. Record its departure when it leaves.")
    return redirect(found)


@requires(Role.DISPATCHER)
def preferences(request: MemberRequest) -> HttpResponse:
    form = PreferenceForm(
        submitted(request), instance=Preference.objects.filter(location=None).first()
    )
    if form.is_valid():
        set_preference(request.user, form.cleaned_data.pop("place"), **form.cleaned_data)
        messages.success(request, "The preference is saved.")
        return redirect("door_to_door:preferences")
    context = {"form": form, "preferences": Preference.objects.select_related("location")}
    return render(request, "door_to_door/preferences.html", context)


@requires(Role.DISPATCHER)
@require_POST
def delete_preference(request: MemberRequest, id: UUID) -> HttpResponse:
    get_object_or_404(Preference, pk=id).delete()
    return redirect("door_to_door:preferences")


@never_cache
@requires(Role.OWNER)
def partners(request: MemberRequest) -> HttpResponse:
    form, link = PlaceForm(submitted(request)), None
    if form.is_valid():
        refuse_a_reload(request)
        secret = agreements.propose(form.cleaned_data["location"], request.user)
        link = request.build_absolute_uri(reverse("door_to_door:agree", args=[secret]))
    return render(
        request, "door_to_door/partners.html", {"form": form, "link": link, "sides": Side.own()}
    )


@requires(Role.OWNER)
def agree(request: MemberRequest, secret: str) -> HttpResponse:
    theirs, form = agreements.find_proposal(secret), PlaceForm(submitted(request))
    if theirs is None:
        return render(request, "door_to_door/agree.html", status=404)
    if form.is_valid():
        try:
            agreements.agree(secret, form.cleaned_data["location"], request.user)
            return redirect("door_to_door:partners")
        except Refused as refusal:
            form.add_error("location", str(refusal))
    position = theirs.location.latitude, theirs.location.longitude
    context = {
        "partner": theirs.carrier,
        "position": position,
        "town": nearest_town(*position),
        "form": form,
    }
    return render(request, "door_to_door/agree.html", context)


@requires(Role.OWNER)
@require_POST
def end_agreement(request: MemberRequest, id: UUID) -> HttpResponse:
    agreements.end(get_object_or_404(Side.own(), pk=id), request.user)
    return redirect("door_to_door:partners")
