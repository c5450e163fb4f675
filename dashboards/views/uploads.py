"""The pages of an upload, for a dispatcher and for the operator who helps a carrier."""

from collections.abc import Callable
from typing import Any, cast
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import Exists, OuterRef
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from django_htmx.http import HttpResponseClientRefresh

from dashboards.figures.places import new_places_map
from dashboards.figures.style import as_data
from planning.carriers.access import MemberRequest, requires
from planning.carriers.downloads import download
from planning.carriers.forms import submitted
from planning.carriers.models import Carrier, Role
from planning.carriers.scoping import carrier_scope, current_carrier
from planning.network.models import Location, Upload, Vehicle
from planning.records import exporting
from planning.records.kinds import KINDS, Kind
from planning.runs import services as runs
from planning.runs.models import Run
from planning.tables.reading.files import NEW_PLACES
from planning.uploads import services
from planning.uploads.forms import MappingForm
from planning.uploads.importing import content_of
from planning.uploads.preview import Report

FAULTS_SHOWN = 200
MOST_DEPOTS = 500
GUIDED = "guided"  # In the address of a preview that leads back to the guided start.
View = Callable[..., HttpResponse]


def upload(request: HttpRequest, kind: Kind, helps: bool = False) -> HttpResponse:
    form = kind.upload_form(submitted(request), request.FILES or None)
    if form.is_valid():
        return redirect(f"{request.path}{keep(request, kind, form.cleaned_data).pk}/")
    return render(request, "network/upload.html", _context(kind, helps) | {"form": form})


def keep(request: HttpRequest, kind: Kind, given: dict[str, Any]) -> Upload:
    """`given` has the file, and values for the rows that state none."""
    file, user = given["file"], cast(User, request.user)
    values = {f"value.{name}": value for name, value in given.items() if value and name != "file"}
    # The preview shows new places, and importing confirms them.
    kept = services.keep(kind, file.name, content_of(file), user, values | {NEW_PLACES: "yes"})
    services.process(kept, user, imports=False)
    return kept


def preview(request: HttpRequest, kind: Kind, id: UUID, helps: bool = False) -> HttpResponse:
    kept, user = _kept(request, kind, id, helps), cast(User, request.user)
    report, context = services.report_of(kept), _context(kind, helps) | {"upload": kept}
    if request.headers.get("HX-Request") and (report or not kept.run or not kept.run.is_active):
        return HttpResponseClientRefresh()
    if report and report.is_imported:
        messages.success(request, f"{kept} is imported: {report.summary}.")
        done = request.path.removesuffix(f"{id}/") if helps else reverse(f"{kind.plural}:list")
        done = reverse("dashboards:start") if GUIDED in request.GET else done
        if not report.leftovers.count:
            return redirect(done)
        faults = report.leftovers.faults[:FAULTS_SHOWN]
        return render(
            request,
            "network/left_out.html",
            context | {"report": report, "faults": faults, "done": done},
        )
    if request.method == "POST":
        if "stop" in request.POST and kept.run:
            runs.stop(kept.run)
        elif report is None or _take_answers(request, kind, kept, report, helps):
            services.process(kept, user, imports=bool(report) and "remap" not in request.POST)
        return redirect(request.get_full_path())
    if report is None:
        return render(request, "network/reading.html", context)
    context |= {
        "report": report,
        "form": _form(None, kind, kept, report, helps),
        "labels": [kind.model.table.by_name[name].label for name in report.filled],
        "faults": (report.faults or report.leftovers.faults)[:FAULTS_SHOWN],
        "fault_count": len(report.faults or report.leftovers.faults),
        "doubts": [
            (p, report.doubts[p.code]) for p in report.new_places if p.code in report.doubts
        ],
        "map": report.new_places and as_data(new_places_map(report.new_places, report.doubts)),
    }
    return render(request, "network/preview.html", context)


def _form(data: Any, kind: Kind, kept: Upload, report: Report, helps: bool) -> MappingForm:
    """The operator is offered none of the carrier's locations."""
    depots = []
    if not helps:
        is_a_depot = Exists(Vehicle.objects.filter(start=OuterRef("pk")))
        places = Location.objects.order_by(is_a_depot.desc(), "name", "code")[:MOST_DEPOTS]
        depots = [(place.code, f"{place.label} ({place.code})") for place in places]
    return MappingForm(data, kind.model.table, report, kept.answers, depots)


def _take_answers(
    request: HttpRequest, kind: Kind, kept: Upload, report: Report, helps: bool
) -> bool:
    """Those on the screen, whichever button was pressed. False if they cannot be used."""
    if not request.POST.keys() & {"preview", "remap"}:
        return True
    form = _form(request.POST, kind, kept, report, helps)
    if request.POST.get("preview", form.preview) != form.preview or not form.is_valid():
        messages.error(
            request,
            "This preview has changed in another window. Nothing is stored. Check it again.",
        )
        return False
    kept.answers = form.answers()
    kept.save(update_fields=["answers"])
    return True


def left_out(request: HttpRequest, kind: Kind, id: UUID, helps: bool = False) -> HttpResponse:
    report = services.report_of(_kept(request, kind, id, helps))
    if report is None:
        raise Http404
    return download("left-out", "csv", {"": report.leftovers.grid}, report.leftovers.separator)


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
        path("upload/<uuid:id>/left-out.csv", guard(left_out), arguments, "left_out"),
    ]


def _kept(request: HttpRequest, kind: Kind, id: UUID, helps: bool) -> Upload:
    uploads = Upload.objects.defer("content").filter(table_name=kind.plural)
    own = uploads.filter(uploader=request.user.get_username()) if helps else uploads
    return get_object_or_404(own, pk=id)


def _context(kind: Kind, helps: bool) -> dict[str, Any]:
    return {"kind": kind, "kinds": KINDS, "helped": helps and current_carrier()}
