from typing import Any
from uuid import UUID

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.carriers.scoping import current_carrier
from planning.carriers.services import audit
from planning.network.models import Request
from planning.orders import wording
from planning.tables.errors import TableError

from . import links, mails, proofs
from .models import Mail, Mailing, Picture
from .serializers import EvidenceSerializer
from .story import story_of


@links.opened_by("request")
@require_safe
def page(request: HttpRequest, order: Request) -> HttpResponse:
    """Rendered without the HTTP request, which has the carrier of whoever is logged in."""
    context = {"story": story_of(order), "carrier": current_carrier(), "now": timezone.now()}
    return HttpResponse(render_to_string("tracking/page.html", context))


@links.opened_by("request")
@require_safe
def public_proof(request: HttpRequest, order: Request) -> HttpResponse:
    if not proofs.delivery_of(order):
        raise Http404
    return _paper(order, back="../", pictures="../pictures/")


@links.opened_by("request")
@require_safe
def public_picture(request: HttpRequest, order: Request, id: UUID) -> HttpResponse:
    return as_file(Picture.objects.filter(proof__in=proofs.of_delivery(order)), id)


@requires(Role.VIEWER)
def proof(request: MemberRequest, id: UUID) -> HttpResponse:
    order = get_object_or_404(Request, pk=id).whole
    if not proofs.delivery_of(order):
        raise Refused(f"Order {order} has not been delivered, so it has no proof of delivery.")
    return _paper(order, back=order.get_absolute_url(), pictures="/pictures/")


def _paper(order: Request, **addresses: str) -> HttpResponse:
    context = {"story": story_of(order), "order": order, "carrier": current_carrier()}
    context |= {"goods": wording.of_goods(order), "address": str(order.destination.address)}
    context |= {"now": timezone.now(), **addresses}
    return HttpResponse(render_to_string("tracking/paper.html", context))


@requires(Role.VIEWER)
def picture(request: MemberRequest, id: UUID) -> HttpResponse:
    return as_file(Picture.objects.all(), id)


def as_file(pictures: QuerySet[Picture], id: UUID) -> HttpResponse:
    found = get_object_or_404(pictures, pk=id, has_expired=False)
    headers = {"Cache-Control": "private, max-age=3600"}
    return HttpResponse(bytes(found.content), f"image/{found.extension}", headers=headers)


@requires(Role.DISPATCHER)
@require_POST
def add_proof(request: MemberRequest, id: UUID) -> HttpResponse:
    record = get_object_or_404(Request, pk=id)
    try:
        proofs.add(record, evidence_in(request))
    except TableError as error:
        raise Refused(error.faults[0].message) from error
    audit(request.user, f"Added a proof of delivery to {record}.")
    messages.success(request, "The proof is added.")
    return redirect(record)


def evidence_in(request: HttpRequest) -> proofs.Evidence:
    return proofs.evidence(**checked(EvidenceSerializer, request))


def checked(serializer: type[Any], request: HttpRequest) -> dict[str, Any]:
    data = request.POST.copy()
    data.update(request.FILES)  # type: ignore[arg-type]
    if not (given := serializer(data=data)).is_valid():
        name, why = next(iter(given.errors.items()))
        while not isinstance(why, str):  # A list's errors are by position.
            why = next(iter(why.values() if isinstance(why, dict) else why))
        raise TableError.of(f"{name.replace('_', ' ').capitalize()}: {why}", name)
    return dict(given.validated_data)


@requires(Role.DISPATCHER)
@require_POST
def link(request: MemberRequest, id: UUID) -> HttpResponse:
    record = get_object_or_404(Request, pk=id)
    if "revoke" in request.POST:
        links.revoke(request=record.whole)
        messages.success(request, "The tracking link no longer works.")
    else:
        links.for_request(record)
    return redirect(f"{record.get_absolute_url()}#customer")


class MailingForm(forms.ModelForm[Mailing]):
    class Meta:
        model = Mailing
        fields = ("planned", "late", "delivered")


@requires(Role.OWNER)
def mailing(request: MemberRequest) -> HttpResponse:
    form = MailingForm(submitted(request), instance=Mailing.current())
    if form.is_valid():
        mails.configure(request.user, **form.cleaned_data)
        messages.success(request, "The settings are saved.")
        return redirect("tracking:mailing")
    latest = Mail.objects.select_related("request").order_by("-created_at")[:50]
    context = {"form": form, "mails": latest, "has_links": bool(settings.PUBLIC_URL)}
    return render(request, "tracking/mailing.html", context)
