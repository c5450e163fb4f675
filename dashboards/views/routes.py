from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import render

from dashboards.figures.maps import driven_lines
from dashboards.figures.routes import route_map, route_timeline
from dashboards.figures.style import as_data, colour
from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.fleet import days
from planning.orders.problems import changes_beneath
from planning.routes.by_hand.comparison import compare as compare_plans
from planning.routes.current_plan import as_it_stands
from planning.routes.planner import PLANNER
from planning.routes.stop_lists import stop_lists
from planning.runs.models import Run
from planning.tables.places import LocationRow


@requires(Role.VIEWER)
def plan(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, PLANNER.key)
    given, (workload, result, dropped, is_from_desk) = run.typed_input, as_it_stands(run)
    lists = stop_lists(workload, result)
    lines = driven_lines(given.workload.travel, ((each.path, each.size) for each in lists))
    context = {
        "run": run,
        "given": given,
        "plan": result,
        "routes": [(colour(index), stop_list) for index, stop_list in enumerate(lists)],
        "dropped": dropped,
        "is_from_desk": is_from_desk,
        "can_amend": run.accepted_at and (given.until or given.day) >= days.today(),
        "first_day_ahead": max(given.day, days.today()),
        "changes": changes_beneath(run.pk) if run.accepted_at else (),
        "fleet_size": len({name for shift in given.workload.shifts for name in shift.names}),
        "map": as_data(
            route_map(lists, workload.locations or given.workload.locations, lines=lines)
        ),
        "has_no_lines": lists and not lines,
        "can_change": request.membership.can_plan and not run.accepted_at,
        "timeline": as_data(route_timeline(lists, request.carrier.zone)),
    }
    return render(request, "dashboards/plan.html", context)


@requires(Role.VIEWER)
def compare(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, PLANNER.key)
    others = Run.headers().filter(planner_key=PLANNER.key).exclude(summary="").exclude(pk=id)[:50]
    context: dict[str, Any] = {"run": run, "others": others}
    if chosen := request.GET.get("with") or next((str(other.pk) for other in others), None):
        try:
            other = Run.with_result(UUID(chosen), PLANNER.key)
        except ValueError as error:
            raise Http404 from error
        frame = [place for each in (run, other) for place in each.typed_input.workload.locations]
        context |= {
            "other": other,
            "comparison": compare_plans(run.typed_result, other.typed_result),
            "sides": [(name, each, _map(each, frame)) for name, each in (("A", run), ("B", other))],
        }
    return render(request, "dashboards/compare.html", context)


def _map(run: Run, frame: list[LocationRow]) -> Any:
    workload = run.typed_input.workload
    lists = stop_lists(workload, run.typed_result)
    lines = driven_lines(workload.travel, ((each.path, each.size) for each in lists))
    return as_data(route_map(lists, workload.locations, 380, frame, lines))
