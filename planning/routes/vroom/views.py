from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import render

from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.runs.models import Run

from .planner import VROOM

SOURCES = {
    "matrices": "the matrices in the input",
    "roads": "the road service",
    "estimate": "the straight-line estimate",
}


@requires(Role.VIEWER)
def result(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, VROOM.key)
    source = SOURCES[run.typed_result["summary"]["travel"]]
    return render(request, "routes/vroom.html", {"run": run, "source": source, **run.typed_result})
