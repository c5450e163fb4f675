from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from dashboards.figures.maps import driven_lines
from dashboards.figures.networks import flow_map
from dashboards.figures.routes import route_map, route_timeline
from dashboards.figures.style import as_data
from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.hubs import current_plan
from planning.hubs.inputs import KEYS, REPAIR_KEY
from planning.network.models import Hub
from planning.routes.stop_lists import stop_lists
from planning.runs.models import Run
from planning.tables.places import Places


@requires(Role.VIEWER)
def plan(request: MemberRequest, id: UUID) -> HttpResponse:
    run = get_object_or_404(Run.objects.exclude(summary=""), pk=id, planner_key__in=KEYS)
    given, result, rounds = run.typed_input, run.typed_result, current_plan.rounds(run)
    workload, departures = given.task.workload, current_plan.departures(run)
    places, lists = Places(workload.locations), stop_lists(rounds.workload, rounds.plan)
    lines = driven_lines(workload.travel, ((each.path, each.size) for each in lists))
    flows = [(each.trunk.origin, each.trunk.destination, each.weight_kg) for each in departures]
    search, ways = request.GET.get("search", "").strip().casefold(), current_plan.ways(run)
    found = [pair for pair in ways.items() if search in pair[0].casefold()]
    consignment_of = result.consignment_of
    context = {
        "run": run,
        "given": given,
        "plan": result,
        "is_repair": run.planner_key == REPAIR_KEY,
        "late": [(current_plan.name_of(run, journey), by) for journey, by in result.late.items()],
        "direct": sum(len(journey.legs) == 1 for journey in result.journeys),
        "by_departure": len({consignment_of[leg] for d in result.departures for leg in d.legs}),
        "departures": [
            (d, places[d.trunk.origin], places[d.trunk.destination]) for d in departures
        ],
        "hubs": Hub.with_places() if run.accepted_at else (),
        "rounds_run": current_plan.rounds_run(run),
        "page": Paginator(found, 25).get_page(request.GET.get("page")),
        "flows": flows and as_data(flow_map(flows, places)),
        "map": lists and as_data(route_map(lists, rounds.workload.locations, 460, lines=lines)),
        "timeline": lists and as_data(route_timeline(lists, request.carrier.zone)),
    }
    return render(request, "dashboards/through_hubs.html", context)
