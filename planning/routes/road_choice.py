"""Which roads a vehicle takes, and what a dispatcher has to know of where they lead."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING

from planning.carriers.errors import listed
from planning.maps.sizes import BUILDS, CAR, Size
from planning.tables.requests import RequestRow
from planning.tables.skills import lacking
from planning.tables.vehicles import VehicleRow
from planning.travel import matrices
from planning.travel.osrm import RADIUS_METRES, RoadsUnavailable

if TYPE_CHECKING:
    from planning.fleet.results import PlannedRoute
    from planning.fleet.workload import Workload

FAR_METRES = 200


def is_dangerous(load: RequestRow) -> bool:
    return bool(load.un_number or (load.skills and not lacking(["adr"], load.skills)))


def size_of(vehicle: VehicleRow | None, loads: Iterable[RequestRow] = ()) -> Size:
    size = Size.of(vehicle.gross_kg, vehicle.height_m) if vehicle else CAR
    return size._replace(is_dangerous=any(map(is_dangerous, loads)))


def warnings(workload: "Workload", routes: Iterable["PlannedRoute"]) -> Iterator[str]:
    if not workload.travel.by_road:
        return
    fleet = {shift.vehicle.name: shift.vehicle for shift in workload.shifts}
    rows, visited = {row.reference: row for row in workload.requests}, defaultdict(set)
    for route in routes:
        loads = filter(None, map(rows.get, route.references))
        visited[route.vehicle, size_of(fleet.get(route.vehicle), loads)].update(route.path)
    if matrices.is_from_map():
        used = (fleet[name] for name, _ in visited if name in fleet)
        if heavy := {
            v.name for v in used if not v.gross_kg and (v.capacity_kg or 0) > BUILDS[0].most_kg
        }:
            yield f"No gross weight is stated for {listed(heavy, 5)}, so a car's roads are used."
    elif sized := {name for name, size in visited if size != CAR}:
        yield f"The road service knows nothing of the size or the load of {listed(sized, 5)}."
    with suppress(RoadsUnavailable):  # A page that shows a stored plan does without.
        yield from _of_places(workload, visited)


def _of_places(workload: "Workload", visited: dict[tuple[str, Size], set[str]]) -> Iterator[str]:
    by_size: dict[Size, set[str]] = defaultdict(set)
    for (_, size), codes in visited.items():
        by_size[size] |= codes
    off_map, moved = set(), dict[str, float]()
    for size, codes in by_size.items():
        places = [place for place in workload.locations if place.code in codes]
        for place, metres in zip(places, workload.travel.moved(places, size), strict=True):
            if metres > RADIUS_METRES and matrices.is_from_map():
                off_map.add(place.label)
            elif metres > FAR_METRES:
                moved[place.label] = max(metres, moved.get(place.label, 0))
    if off_map:
        yield (
            f"Off the map, or over {RADIUS_METRES // 1000} km from the vehicle's roads: "
            f"{listed(off_map, 10)}. Distances and times to and from there are an estimate."
        )
    if moved:
        names = listed((f"{label} ({metres:,.0f} m)" for label, metres in moved.items()), 10)
        yield (
            f"Moved to reach a road that the vehicle may take: {names}. "
            "Check the position, and whether the vehicle can get to the door."
        )
