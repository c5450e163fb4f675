"""The pages of an upload, for a dispatcher and for the operator who helps a carrier."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path
from django_htmx.http import HttpResponseClientRefresh

from dashboards.figures.places import new_places_map
from dashboards.figures.style import as_data
from planning.carriers.access import MemberRequest, requires
from planning.carriers.downloads import download
from planning.carriers.forms import submitted
from planning.carriers.models import Carrier, Role
from planning.carriers.scoping import carrier_scope, current_carrier
from planning.network import exporting
from planning.network.importing import content_of
from planning.network.kinds import KINDS, Kind
from planning.network.models import Upload
from planning.network.uploads import services
from planning.network.uploads.forms import MappingForm
from planning.runs import services as runs
from planning.runs.models import Run
from planning.tables.reading.files import NEW_PLACES

FAULTS_SHOWN = 200
View = Callable[..., HttpResponse]


def upload(request: HttpRequest, kind: Kind, helps: bool = False) -> HttpResponse:
    form, user = (
        kind.upload_form(submitted(request), request.FILES or None),
        cast(User, request.user),
    )
    if form.is_valid():
        file = form.cleaned_data.pop("file")
        # The preview shows new places, and importing confirms them.
        answers = {f"value.{n}": v for n, v in form.cleaned_data.items() if v} | {NEW_PLACES: "yes"}
        kept = services.keep(kind, file.name, content_of(file), user, answers)
        services.process(kept, user, imports=False)
        return redirect(f"{request.path}{kept.pk}/")
    return render(request, "network/upload.html", _context(kind, helps) | {"form": form})


def preview(request: HttpRequest, kind: Kind, id: UUID, helps: bool = False) -> HttpResponse:
    kept, user = _kept(request, kind, id, helps), cast(User, request.user)
    report, context = services.report_of(kept), _context(kind, helps) | {"upload": kept}
    if request.headers.get("HX-Request") and (report or not kept.run or not kept.run.is_active):
        return HttpResponseClientRefresh()
    if report and report.is_imported:
        messages.success(request, f"{kept} is imported: {report.summary}.")
        return redirect(request.path.removesuffix(f"{id}/") if helps else f"{kind.plural}:list")
    if request.method == "POST":
        if "stop" in request.POST and kept.run:
            runs.stop(kept.run)
        elif report and "remap" in request.POST:
            form = MappingForm(request.POST, kind.model.table, report, kept.answers)
            if form.is_valid():
                kept.answers = form.answers()
                kept.save(update_fields=["answers"])
            services.process(kept, user, imports=False)
        else:
            services.process(kept, user, imports=report is not None)
        return redirect(request.path)
    if report is None:
        return render(request, "network/reading.html", context)
    titles = {source.target: source.title for source in report.sources}
    context |= {
        "report": report,
        "form": MappingForm(None, kind.model.table, report, kept.answers),
        "labels": [kind.model.table.by_name[name].label for name in report.filled],
        "faults": [
            replace(f, column=titles.get(f.column or "", f.column))
            for f in report.faults[:FAULTS_SHOWN]
        ],
        "doubts": [
            (p, report.doubts[p.code]) for p in report.new_places if p.code in report.doubts
        ],
        "map": report.new_places and as_data(new_places_map(report.new_places, report.doubts)),
    }
    return render(request, "network/preview.html", context)


def errors(request: HttpRequest, kind: Kind, id: UUID, helps: bool = False) -> HttpResponse:
    report = services.report_of(_kept(request, kind, id, helps))
    if report is None:
        raise Http404
    return download("errors", "csv", services.fault_sheets(report))


def template(request: HttpRequest, kind: Kind, extension: str, helps: bool) -> HttpResponse:
    return exporting.template(kind.model, extension)


@requires(Role.VIEWER)
def of_run(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, services.PLANNER.key)
    if kept := Upload.objects.filter(run=run).defer("content").first():
        return redirect(f"{kept.table_name}:preview", kept.pk)
    messages.info(request, f"{run}. {run.summary}.")
    return redirect("runs:list")


def for_operator(view: View) -> View:
    """These pages are all that the operator gets of a carrier."""

    def guarded(request: HttpRequest, carrier: UUID, table: str, **arguments: Any) -> HttpResponse:
        if not cast(User, request.user).is_superuser:
            raise PermissionDenied("This is for the operator.")
        kind = next((kind for kind in KINDS if kind.plural == table), None)
        if kind is None:
            raise Http404
        with carrier_scope(get_object_or_404(Carrier, pk=carrier)):
            return view(request, kind, helps=True, **arguments)

    return guarded


def pages(guard: Callable[[View], View], **arguments: Any) -> list[URLPattern]:
    return [
        path("upload/", guard(upload), arguments, "upload"),
        path("upload/<uuid:id>/", guard(preview), arguments, "preview"),
        path("upload/<uuid:id>/errors.csv", guard(errors), arguments, "errors"),
    ]


def _kept(request: HttpRequest, kind: Kind, id: UUID, helps: bool) -> Upload:
    uploads = Upload.objects.defer("content").filter(table_name=kind.plural)
    own = uploads.filter(uploader=request.user.get_username()) if helps else uploads
    return get_object_or_404(own, pk=id)


def _context(kind: Kind, helps: bool) -> dict[str, Any]:
    return {"kind": kind, "kinds": KINDS, "helped": helps and current_carrier()}
