"""A plan's stops joined with their orders and places, for pages, sheets and exports."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from planning.fleet.results import PlannedPause, PlannedRoute, PlannedStop, RoutePlan
from planning.fleet.workload import Workload
from planning.maps.sizes import Size
from planning.solvers.routing.plan import Action
from planning.tables.doors import Door, door_of
from planning.tables.places import LocationRow, Places
from planning.tables.requests import RequestRow
from planning.tables.vehicles import VehicleRow, shown_name

from .road_choice import size_of

SHORT_WAIT = timedelta(minutes=15)


@dataclass(frozen=True, slots=True)
class Line:
    stop: PlannedStop
    place: LocationRow
    request: RequestRow
    pauses: list[PlannedPause]  # On the way here.

    @property
    def opens(self) -> datetime | None:
        return self.request.ready if self.is_pickup else self.request.deliver_from

    @property
    def closes(self) -> datetime | None:
        return self.request.pickup_until if self.is_pickup else self.request.due

    @property
    def hours(self) -> str:
        windows = self.request.pickup_windows if self.is_pickup else self.request.delivery_windows
        return windows or self.place.opening_hours

    @property
    def door(self) -> Door:
        return door_of(self.request, self.place, self.is_pickup)

    @property
    def is_pickup(self) -> bool:
        return self.stop.action == Action.PICKUP


@dataclass(frozen=True, slots=True)
class Visit:
    """All that is done at a place in one go."""

    lines: list[Line]
    unloading: list[Line]
    loading: list[Line]  # What is delivered last comes first.

    @property
    def first(self) -> Line:
        return self.lines[0]

    @property
    def doors(self) -> list[Door]:
        return list(dict.fromkeys(line.door for line in self.lines))


@dataclass(frozen=True, slots=True)
class StopList:
    route: PlannedRoute
    start: LocationRow
    end: LocationRow | None
    lines: list[Line]
    vehicle: VehicleRow | None = None

    @property
    def label(self) -> str:
        return shown_name(self.route.title, self.vehicle.count if self.vehicle else 0)

    @property
    def visits(self) -> list[Visit]:
        """A pause, a long wait or a delivery after loading parts a visit, so that it shows."""
        groups: list[list[Line]] = []
        for line in self.lines:
            if groups and _goes_on(groups[-1][-1], line):
                groups[-1].append(line)
            else:
                groups.append([line])
        unloaded_at = {line.stop.reference: at for at, line in enumerate(self.lines)}
        return [
            Visit(
                lines,
                [line for line in lines if not line.is_pickup],
                sorted(
                    (line for line in lines if line.is_pickup),
                    key=lambda line: -unloaded_at[line.stop.reference],
                ),
            )
            for lines in groups
        ]

    @property
    def size(self) -> Size:
        return size_of(self.vehicle, (line.request for line in self.lines))

    @property
    def last_pauses(self) -> list[PlannedPause]:
        return self.route.pauses_before(len(self.lines))

    @property
    def path(self) -> list[LocationRow]:
        return [self.start, *(line.place for line in self.lines), *filter(None, [self.end])]


def _goes_on(last: Line, line: Line) -> bool:
    return (
        line.place == last.place
        and not line.pauses
        and line.stop.start - line.stop.arrival <= SHORT_WAIT
        and (line.is_pickup or not last.is_pickup)
    )


def stop_lists(workload: Workload, plan: RoutePlan, only: str = "") -> list[StopList]:
    """`only` names a vehicle or a route."""
    places, rows = Places(workload.locations), {row.reference: row for row in workload.requests}
    fleet = {shift.vehicle.name: shift.vehicle for shift in workload.shifts}
    return [
        StopList(
            route,
            places[route.start],
            places[route.end] if route.end else None,
            [
                Line(stop, places[stop.location], rows[stop.reference], route.pauses_before(at))
                for at, stop in enumerate(route.stops)
            ],
            fleet.get(route.vehicle),
        )
        for route in plan.routes
        if only in ("", route.name, route.title)
    ]
