import re
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.urls.converters import UUIDConverter
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST
from django_tables2 import RequestConfig

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.network import editing
from planning.network.models import Location, Request, StandingOrder
from planning.orders import standing_orders
from planning.scheduled import timetables
from planning.uploads import journal, undoing

from . import exporting, selections
from .details import details
from .forms import RecordForm, SelectionForm
from .kinds import Kind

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
    can_select = request.membership.can_plan
    pins = selections.pins() if can_select and kind.model is Request else None
    context = {"table": table, "filter": found, "can_select": can_select, "pins": pins}
    return _page(request, "list", kind, is_empty=is_empty, **context)


@requires(Role.DISPATCHER)
@require_POST
def change_selected(request: MemberRequest, kind: Kind) -> HttpResponse:
    form, found = SelectionForm(request.POST), kind.filter(request.GET, kind.model.objects.all())
    if not form.is_valid() or (request.GET and not found.is_valid()):
        raise Refused("Choose what to do with the selected rows, and give a day like 2027-01-14.")
    if "all" in request.POST:
        chosen = found.qs
        if str(chosen.count()) != request.POST["all"]:
            raise Refused("The list has changed since you opened it. Check it, and select again.")
    else:
        ids = {
            text
            for text in request.POST.getlist("selected")
            if re.fullmatch(UUIDConverter.regex, text)
        }
        chosen = kind.model.objects.filter(pk__in=ids)
        if chosen.count() < len(ids):
            raise Refused("Some of the selected rows have been deleted. Select again.")
    messages.success(
        request, selections.carry_out(chosen=chosen, by=request.user, **form.cleaned_data)
    )
    query = request.GET.copy()
    query.pop("page", None)
    return redirect(reverse(f"{kind.plural}:list", query=query))


@requires(Role.VIEWER)
def detail(request: MemberRequest, kind: Kind, id: UUID) -> HttpResponse:
    record = get_object_or_404(kind.model.with_places(), pk=id)
    more = {"turns": standing_orders.outlook(record)} if isinstance(record, StandingOrder) else {}
    return _page(request, "detail", kind, record=record, details=details(record), **more)


@requires(Role.DISPATCHER)
def edit(request: MemberRequest, kind: Kind, id: UUID | None = None) -> HttpResponse:
    record = get_object_or_404(kind.model.with_places(), pk=id) if id else kind.model()
    if getattr(record, "owner_name", ""):
        messages.error(request, record.why_locked)
        return redirect(record)
    return _edited(request, kind, RecordForm(submitted(request), record))


@requires(Role.DISPATCHER)
def copy(request: MemberRequest, kind: Kind, id: UUID) -> HttpResponse:
    original = get_object_or_404(Request.with_places(), pk=id)
    form = RecordForm(submitted(request), Request(), like=selections.copy_of(original))
    return _edited(request, kind, form, original=original)


def _edited(request: MemberRequest, kind: Kind, form: RecordForm, **context: Any) -> HttpResponse:
    stored = None if form.record._state.adding else form.record
    if form.save():
        messages.success(request, " ".join([f"{form.record} is saved.", *form.notes]))
        back = request.GET.get("next", "")
        is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
        return redirect(back if is_ours else f"{kind.plural}:list")
    return _page(request, "edit", kind, form=form, record=stored, **context)


@requires(Role.VIEWER)
def imports(request: MemberRequest, kind: Kind) -> HttpResponse:
    page = Paginator(undoing.recent(kind.plural), PAGE_SIZE).get_page(request.GET.get("page"))
    return _page(request, "imports", kind, page=page, days=journal.LIFETIME.days)


@requires(Role.DISPATCHER)
@require_POST
def undo_import(request: MemberRequest, kind: Kind, id: UUID) -> HttpResponse:
    entry = get_object_or_404(undoing.recent(kind.plural), pk=id)
    undoing.undo(entry, request.user)
    messages.success(request, f"The import of {entry} is undone.")
    return redirect(f"{kind.plural}:imports")


@requires(Role.DISPATCHER)
@require_POST
def delete(request: MemberRequest, kind: Kind, id: UUID) -> HttpResponse:
    record = get_object_or_404(kind.model, pk=id)
    editing.delete(record)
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
    timetables.delete_network(request.POST["network"], request.user)
    return redirect("dashboards:networks")
