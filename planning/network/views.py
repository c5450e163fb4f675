from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST
from django_tables2 import RequestConfig

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role

from . import exporting, records, schedules
from .details import details
from .forms import RecordForm
from .kinds import Kind
from .models import Location

PAGE_SIZE = 50


def _page(request: MemberRequest, name: str, kind: Kind, **context: Any) -> HttpResponse:
    templates = [f"network/{kind.plural}_{name}.html", f"network/{name}.html"]
    needs_locations = bool(kind.model.place_fields()) and not Location.objects.exists()
    return render(request, templates, {"kind": kind, "needs_locations": needs_locations, **context})


@requires(Role.VIEWER)
def listing(request: MemberRequest, kind: Kind) -> HttpResponse:
    found = kind.filter(request.GET, kind.model.with_places())
    table = RequestConfig(request, {"per_page": PAGE_SIZE}).configure(kind.listing(found.qs))
    is_empty = not table.paginator.count and not kind.model.objects.exists()
    return _page(request, "list", kind, table=table, filter=found, is_empty=is_empty)


@requires(Role.VIEWER)
def detail(request: MemberRequest, kind: Kind, id: UUID) -> HttpResponse:
    record = get_object_or_404(kind.model.with_places(), pk=id)
    return _page(request, "detail", kind, record=record, details=details(record))


@requires(Role.DISPATCHER)
def edit(request: MemberRequest, kind: Kind, id: UUID | None = None) -> HttpResponse:
    record = get_object_or_404(kind.model.with_places(), pk=id) if id else kind.model()
    if record.why_locked:
        messages.error(request, record.why_locked)
        return redirect(record)
    form = RecordForm(submitted(request), record)
    if form.save():
        messages.success(request, " ".join([f"{form.record} is saved.", *form.notes]))
        back = request.GET.get("next", "")
        is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
        return redirect(back if is_ours else f"{kind.plural}:list")
    return _page(request, "edit", kind, form=form, record=record if id else None)


@requires(Role.DISPATCHER)
@require_POST
def delete(request: MemberRequest, kind: Kind, id: UUID) -> HttpResponse:
    record = get_object_or_404(kind.model, pk=id)
    records.delete(record)
    messages.success(request, f"{record} is deleted.")
    return redirect(f"{kind.plural}:list")


@requires(Role.VIEWER)
def export(request: MemberRequest, kind: Kind, extension: str) -> HttpResponse:
    found = kind.filter(request.GET, kind.model.with_places())
    return exporting.export(kind.model, found.qs, extension)


@requires(Role.VIEWER)
def template(request: MemberRequest, kind: Kind, extension: str) -> HttpResponse:
    return exporting.template(kind.model, extension)


@requires(Role.DISPATCHER)
@require_POST
def delete_network(request: MemberRequest) -> HttpResponse:
    if "network" not in request.POST:
        raise Refused("Choose the network to delete.")
    schedules.delete_network(request.POST["network"], request.user)
    return redirect("dashboards:networks")
