from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect
from django_tables2 import RequestConfig

from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role

from . import services
from .listings import RunFilter, RunListing
from .models import Run


@requires(Role.VIEWER)
def history(request: MemberRequest) -> HttpResponse:
    found = RunFilter(request.GET, Run.headers())
    table = RequestConfig(request, {"per_page": 50}).configure(RunListing(found.qs))
    context = {"table": table, "filter": found, "is_empty": not Run.objects.exists()}
    return render(request, "runs/list.html", context)


@requires(Role.VIEWER)
def detail(request: MemberRequest, id: UUID) -> HttpResponse:
    """The progress of a run, which gives way to its result."""
    if request.htmx and not Run.objects.filter(pk=id).exists():  # It has been overtaken.
        return HttpResponseClientRedirect(request.path)
    run = get_object_or_404(Run.headers(), pk=id)
    if request.htmx and not run.is_active:
        return HttpResponseClientRedirect(run.get_absolute_url())
    if run.has_result:
        return redirect(run)
    template = "runs/progress.html" if request.htmx else "runs/detail.html"
    return render(request, template, {"run": run, "remedy": run.error and run.planner.remedy(run)})


@requires(Role.DISPATCHER)
@require_POST
def stop(request: MemberRequest, id: UUID) -> HttpResponse:
    run = get_object_or_404(Run.headers(), pk=id)
    services.stop(run)
    return redirect(run)


@requires(Role.DISPATCHER)
@require_POST
def accept(request: MemberRequest, id: UUID) -> HttpResponse:
    run = get_object_or_404(Run.headers(), pk=id)
    seen = request.POST.get("revision", "")
    services.accept(run, request.user, int(seen[:9]) if seen.isdecimal() else None)
    messages.success(request, "The plan is accepted.")
    return redirect(run)


@requires(Role.DISPATCHER)
@require_POST
def discard(request: MemberRequest, id: UUID) -> HttpResponse:
    run = get_object_or_404(Run.headers(), pk=id)
    services.discard(run, request.user)
    messages.success(request, "The proposal is discarded.")
    return redirect(run.planner.start_page)


@requires(Role.DISPATCHER)
@require_POST
def withdraw(request: MemberRequest, id: UUID) -> HttpResponse:
    run = get_object_or_404(Run.headers(), pk=id)
    services.withdraw(run, request.user)
    messages.success(request, "The plan is withdrawn, and its orders are open again.")
    return redirect(run)


@requires(Role.VIEWER)
def export(request: MemberRequest, id: UUID, extension: str) -> HttpResponse:
    return services.export(get_object_or_404(Run, pk=id), extension)
