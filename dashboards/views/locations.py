"""A location's page, on whose map its pin can be moved."""

from contextlib import suppress
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from dashboards.figures.maps import base_map
from dashboards.figures.style import as_data
from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.models import Role
from planning.carriers.scoping import exclusive
from planning.fleet import days
from planning.maps import store
from planning.network import editing
from planning.network.models import Location
from planning.records.details import details
from planning.records.kinds import Kind
from planning.routes.road_choice import FAR_METRES
from planning.tables.errors import TableError
from planning.travel import matrices
from planning.travel.osrm import RADIUS_METRES, RoadsUnavailable

MARGIN = 0.06  # In degrees: enough of the town to find one's way.
STREETS_MARGIN = 0.002


@requires(Role.VIEWER)
def detail(request: MemberRequest, kind: Kind, id: UUID) -> HttpResponse:
    place = get_object_or_404(Location, pk=id)
    margin = MARGIN if place.approximate or not store.in_use() else STREETS_MARGIN
    corners = [
        Location(latitude=place.latitude + step, longitude=place.longitude + step)
        for step in (-margin, margin)
    ]
    context = {
        "kind": kind,
        "record": place,
        "details": details(place),
        "road_metres": _from_the_road(place),
        "far_metres": FAR_METRES,
        "off_map_metres": RADIUS_METRES,
        "map": as_data(base_map(corners, 380).add_scattermap(lat=[], lon=[])),
    }
    return render(request, "network/locations_detail.html", context)


def _from_the_road(place: Location) -> float:
    with suppress(RoadsUnavailable):
        return days.travel_between(()).moved([place])[0] if matrices.is_from_map() else 0
    return 0


@requires(Role.DISPATCHER)
@require_POST
@exclusive()
def move(request: MemberRequest, id: UUID) -> HttpResponse:
    place, given = get_object_or_404(Location, pk=id), request.POST
    if given.get("was") != f"{place.latitude} {place.longitude}":
        raise Refused(
            f"Someone has moved {place.label} since you opened it. This is where it is now."
        )
    cells = {name: given.get(name) or "?" for name in ("latitude", "longitude")}
    try:
        _, notes = editing.save(place, cells | {"approximate": "no"})
    except TableError as error:
        raise Refused(error.faults[0].message) from error
    messages.success(request, " ".join([f"The position of {place.label} is saved.", *notes]))
    return redirect(place)
