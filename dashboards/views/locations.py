"""A location's page, on whose map its pin can be moved."""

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
from planning.network import records
from planning.network.details import details
from planning.network.kinds import Kind
from planning.network.models import Location
from planning.tables.errors import TableError

MARGIN = 0.06  # In degrees: enough of the town to find one's way.


@requires(Role.VIEWER)
def detail(request: MemberRequest, kind: Kind, id: UUID) -> HttpResponse:
    place = get_object_or_404(Location, pk=id)
    corners = [
        Location(latitude=place.latitude + step, longitude=place.longitude + step)
        for step in (-MARGIN, MARGIN)
    ]
    context = {
        "kind": kind,
        "record": place,
        "details": details(place),
        "map": as_data(base_map(corners, 380).add_scattermap(lat=[], lon=[])),
    }
    return render(request, "network/locations_detail.html", context)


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
        _, notes = records.save(place, cells | {"approximate": "no"})
    except TableError as error:
        raise Refused(error.faults[0].message) from error
    messages.success(request, " ".join([f"The position of {place.label} is saved.", *notes]))
    return redirect(place)
