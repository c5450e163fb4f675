"""A tour as a route, with the times that are expected now, for sheets and exports."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import Any

from planning.fleet.results import PlannedPause, PlannedRoute, PlannedStop
from planning.network.models import Vehicle
from planning.tables.dimensions import DIMENSIONS
from planning.tables.vehicles import cost_per_km

from . import halts
from .fleet import Unit
from .forecast import forecast
from .models import Call, Tour

LONG_AGO = datetime(1900, 1, 1, tzinfo=UTC)


def route_of(unit: Unit, goes_home: bool = True) -> PlannedRoute:
    """For a unit that has stops."""
    tour, vehicle, stops = unit.tour, unit.tour.vehicle, _stops(unit)
    last, pauses = stops[-1], list[PlannedPause]()
    for at, stop in enumerate(unit.stops):
        pauses += halts.timed(stop.call.pauses, stop.start, at)
    if goes_home:
        pauses += halts.timed(tour.pauses_home, last.departure, len(stops))
    fills = [
        float(getattr(stop, dimension.load) / limit)
        for dimension in DIMENSIONS
        if (limit := getattr(vehicle, dimension.capacity))
        for stop in stops
    ]
    route = PlannedRoute(
        vehicle=vehicle.name,
        number=tour.number,
        start=vehicle.start.code,
        end=vehicle.end.code if vehicle.end and goes_home else None,
        departure=unit.stops[0].leaves.replace(microsecond=0),
        arrival=last.departure + tour.way_home * goes_home,
        km=round(last.km + _km_home(unit, last) * goes_home, 3),
        cost=Decimal(0),
        fill=max(fills, default=None),
        stops=tuple(stops),
        pauses=tuple(pauses),
    )
    return replace(route, cost=_cost(route, vehicle))


def as_planned(tour: Tour, calls: Sequence[Call], goes_home: bool = True) -> PlannedRoute:
    """With the plan's own durations, whenever its stops were reported and however late it is."""
    first, tour, calls = calls[0], copy(tour), list(map(copy, calls))
    tour.free_at, tour.is_broken = LONG_AGO, False
    arrives = first.opens_at or first.arrived_at or first.created_at
    calls[0].leaves_from = first.leaves_from or arrives - first.drive
    for call in calls:
        call.arrived_at = call.completed_at = None
    return route_of(Unit(tour, None, list(forecast(tour, calls, LONG_AGO))), goes_home)


def _stops(unit: Unit) -> list[PlannedStop]:
    calls = [stop.call for stop in unit.stops]
    to_load = {call.request_id for call in calls if call.is_pickup}
    aboard = {call.request for call in calls if call.request_id not in to_load}
    stops, km, driving, left = [], 0.0, timedelta(0), unit.stops[0].leaves
    for stop, call in zip(unit.stops, calls, strict=True):
        if not call.has_failed:
            (aboard.add if call.is_pickup else aboard.discard)(call.request)
        km, driving = km + call.km, driving + call.driving
        # The forecast has a vehicle wait before it sets out, and a plan where it arrives.
        arrival = call.arrived_at or min(stop.arrival, left + call.drive)
        times = {"arrival": arrival, "start": stop.start, "departure": stop.departure}
        values: dict[str, Any] = {name: at.replace(microsecond=0) for name, at in times.items()}
        values |= {
            d.load: Decimal(sum(getattr(r, d.load) or 0 for r in aboard)) for d in DIMENSIONS
        }
        what = *stop.step, call.place.code
        stops.append(PlannedStop(*what, km=round(km, 3), driving=driving, **values))
        left = stop.departure
    return stops


def _km_home(unit: Unit, last: PlannedStop) -> float:
    """A tour from before it was stored is taken to drive home at its mean speed."""
    tour = unit.tour
    if tour.km_home is not None:
        return tour.km_home
    return last.km * ((tour.driving_home or tour.way_home) / last.driving) if last.driving else 0.0


def _cost(route: PlannedRoute, vehicle: Vehicle) -> Decimal:
    hours = route.on_duty.total_seconds() / 3600
    cost = float(vehicle.fixed_cost or 0) * len(route.stints)
    cost += cost_per_km(vehicle) * route.km + float(vehicle.cost_per_hour or 0) * hours
    return Decimal(f"{cost:.2f}")
