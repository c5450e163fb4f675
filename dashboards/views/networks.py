from django.http import HttpResponse
from django.shortcuts import render

from dashboards.figures.networks import network_map
from dashboards.figures.style import as_data
from planning.carriers.access import MemberRequest, requires
from planning.carriers.models import Role
from planning.network.editing import places_of
from planning.network.models import Service, Trip
from planning.scheduled import timetables


@requires(Role.VIEWER)
def networks(request: MemberRequest) -> HttpResponse:
    services, places = Service.objects.order_by(), places_of()
    if "network" in request.GET:
        services = services.filter(network=request.GET["network"])
    found = services.values_list("mode", "origin__code", "destination__code").distinct()
    lanes = [(mode, places[origin], places[destination]) for mode, origin, destination in found]
    context = {
        "networks": timetables.networks(),
        "trip_count": Trip.objects.count(),
        "map": lanes and as_data(network_map(lanes)),
    }
    return render(request, "dashboards/networks.html", context)
