from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.forms import submitted
from planning.carriers.models import Role
from planning.network.models import Location
from planning.records.report_forms import VoyageForm, cleaned
from planning.runs import services as runs
from planning.runs.models import Run
from planning.scheduled.voyages import End
from planning.solvers.consolidation.problem import BadProblem
from planning.tables.errors import TableError
from planning.uploads.importing import content_of

from . import corridors, load_lists, policies, sailings, yard
from .corridor_form import CorridorForm, with_more_rows
from .forms import DayForm, FitForm, MoveForm, TrainingForm
from .inputs import LOAD_LIST_KEY, TRAINING_KEY, Training
from .models import Corridor, Sailing
from .results import Way

MOVED = {Way.LOAD: "is loaded", Way.TRUCK: "goes by truck", Way.HOLD: "waits"}


@requires(Role.VIEWER)
def home(request: MemberRequest) -> HttpResponse:
    rows = []
    for corridor in Corridor.objects.select_related("origin", "carrier"):
        terms = corridor.terms()
        status = policies.status(policies.in_force(corridor), terms)
        rows.append((corridor, terms, yard.open_requests(terms).count(), status))
    recent = Run.headers().filter(planner_key__in=(TRAINING_KEY, LOAD_LIST_KEY))[:5]
    return render(request, "consolidation/home.html", {"rows": rows, "runs": recent})


@requires(Role.DISPATCHER)
def edit(request: MemberRequest, id: UUID | None = None) -> HttpResponse:
    corridor = get_object_or_404(Corridor, pk=id) if id else Corridor()
    wants_rows = "more" in request.POST
    form = CorridorForm(
        with_more_rows(request.POST) if wants_rows else submitted(request), corridor
    )
    if not wants_rows and form.save(request.user):
        messages.success(request, " ".join(["The corridor is saved.", *corridor.notes]))
        return redirect(corridor)
    context = {
        "form": form,
        "corridor": id and corridor,
        "wants_rows": wants_rows,
        "kind": {"singular": "corridor"},
        "needs_locations": not Location.objects.exists(),
    }
    return render(request, "consolidation/edit.html", context)


@requires(Role.DISPATCHER)
@require_POST
def delete(request: MemberRequest, id: UUID) -> HttpResponse:
    corridors.delete(get_object_or_404(Corridor, pk=id), request.user)
    messages.success(request, "The corridor is deleted.")
    return redirect("consolidation:home")


@requires(Role.DISPATCHER)
@require_POST
def fit(request: MemberRequest, id: UUID) -> HttpResponse:
    corridor = get_object_or_404(Corridor, pk=id)
    file = cleaned(FitForm(request.POST, request.FILES))["file"]
    try:
        corridors.refit(corridor, request.user, file and content_of(file))
    except BadProblem as error:
        raise Refused(str(error)) from error
    except TableError as error:
        raise Refused(f"{file.name}: {' '.join(map(str, error.faults[:3]))}") from error
    messages.success(request, "The pattern is fitted to your past orders.")
    return redirect(corridor)


@requires(Role.DISPATCHER)
@require_POST
def train(request: MemberRequest, id: UUID) -> HttpResponse:
    corridor = get_object_or_404(Corridor, pk=id)
    wish = cleaned(TrainingForm(request.POST))
    return redirect(policies.start_training(Training(corridor.terms(), **wish), request.user))


@requires(Role.DISPATCHER)
@require_POST
def adopt(request: MemberRequest, id: UUID) -> HttpResponse:
    """Accepts or withdraws a policy, and leads on to its corridor."""
    run = Run.with_result(id, TRAINING_KEY)
    corridor, is_withdrawn = policies.corridor_of(run), "withdraw" in request.POST
    (runs.withdraw if is_withdrawn else runs.accept)(run, request.user)
    done = "The policy is withdrawn." if is_withdrawn else "New load lists follow this advice."
    messages.success(request, done)
    return redirect(corridor)


@requires(Role.DISPATCHER)
@require_POST
def plan(request: MemberRequest, id: UUID) -> HttpResponse:
    corridor = get_object_or_404(Corridor, pk=id)
    return redirect(load_lists.start(corridor, request.user, **cleaned(DayForm(request.POST))))


@requires(Role.DISPATCHER)
@require_POST
def move(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, LOAD_LIST_KEY)
    if "reset" in request.POST:
        return redirect(load_lists.reset(run))
    wish, before = cleaned(MoveForm(request.POST)), run.typed_result.costs
    after = load_lists.move(run, **wish).typed_result.costs
    effect = f"{after.today - before.today:+,.2f} {request.carrier.currency} on the day"
    if not run.typed_result.why_simple:
        effect += f", and an expected {after.later - before.later:+,.2f} on later days"
    messages.success(request, f"{wish['reference']} {MOVED[wish['way']]}: {effect}.")
    return redirect(run)


@requires(Role.DISPATCHER)
@require_POST
def report(request: MemberRequest, id: UUID) -> HttpResponse:
    sailing, form = get_object_or_404(Sailing, pk=id), VoyageForm(request.POST)
    at = form.time_or_undo(*sailings.planned_for(sailing, form.which))
    if at is None or "correct" in request.POST:
        sailings.correct(sailing, form.which, at)
    elif form.which == End.DEPARTURE:
        sailings.depart(sailing, at)
    else:
        code = request.POST.get("terminal")
        sailings.arrive(sailing, at, get_object_or_404(Location, code=code) if code else None)
    messages.success(request, "That is recorded, for all that is aboard.")
    return redirect(Run.headers().filter(pk__in=[sailing.run_id]).first() or sailing.corridor)
