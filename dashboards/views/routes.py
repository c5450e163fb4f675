from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import render

from dashboards.figures.routes import route_map, route_timeline
from dashboards.figures.style import as_data, colour
from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.routes.acceptance import dropped_since
from planning.routes.planner import PLANNER
from planning.routes.stop_lists import stop_lists
from planning.runs.models import Run


@requires(Role.VIEWER)
def plan(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, PLANNER.key)
    given, result = run.typed_input, run.typed_result
    lists = stop_lists(given.workload, result)
    context = {
        "run": run,
        "given": given,
        "plan": result,
        "routes": [(colour(index), stop_list) for index, stop_list in enumerate(lists)],
        "dropped": dropped_since(result, run.pk) if run.accepted_at else (),
        "fleet_size": sum(len(shift.numbers) for shift in given.workload.shifts),
        "map": as_data(route_map(lists, given.workload.locations)),
        "timeline": as_data(route_timeline(lists, request.carrier.zone)),
    }
    return render(request, "dashboards/plan.html", context)
