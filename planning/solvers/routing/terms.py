"""The drivers' rules as the kernels read them."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from planning.solvers.compiled.records import Records

from .checker import homeward_cost
from .kernels import layout
from .kernels.layout import NEVER
from .problem import Problem, Stop, VehicleType, Window

_AS_THEY_ARE = (
    *("available_from", "is_out", "pace", "max_driving", "max_distance"),
    *("cost_per_distance", "cost_per_time", "cost_per_driving", "cost_per_service"),
)


def _needs_timetables(problem: Problem) -> bool:
    """Whether it takes more than stretches to tell when a route is driven."""
    return any(vehicle.breaks or vehicle.rest for vehicle in problem.vehicle_types) or any(
        stop.closed or stop.setup for request in problem.requests for stop in request.stops
    )


def _is_plain(vehicle: VehicleType) -> bool:
    has_limit = min(vehicle.max_driving, vehicle.max_distance) < math.inf
    return not (has_limit or vehicle.cost_per_driving or vehicle.cost_per_service)


def _needs_walks(problem: Problem) -> bool:
    """Whether any rule applies that the plain scans do not know."""
    fleet = problem.vehicle_types
    return (
        _needs_timetables(problem)
        or any(r.return_load or any(stop.penalty for stop in r.stops) for r in problem.requests)
        or any(v.pace != 1 or v.max_stops is not None or not _is_plain(v) for v in fleet)
    )


def encode_vehicles(problem: Problem, row_of: dict[int | None, int], nodes: int) -> Records:
    vehicles, first_terms = np.zeros(len(problem.vehicle_types), layout.VEHICLE), nodes
    for row, vehicle in zip(vehicles, problem.vehicle_types, strict=True):
        row["start"], row["end"] = row_of[vehicle.start], row_of[vehicle.end]
        for name in _AS_THEY_ARE:
            row[name] = getattr(vehicle, name)
        row["available_until"] = min(vehicle.available_until, NEVER)
        row["leaves_by"] = vehicle.available_from if vehicle.is_out else row["available_until"]
        row["fixed_cost"] = (
            -homeward_cost(problem, vehicle) if vehicle.is_out else vehicle.fixed_cost
        )
        row["max_stops"] = math.inf if vehicle.max_stops is None else vehicle.max_stops
        rest = vehicle.rest
        row["stint"], row["rest"], row["driven"] = (
            (rest.after, rest.duration, rest.driven) if rest else (math.inf, 0, 0)
        )
        row["first_terms"], row["breaks"] = first_terms, len(vehicle.breaks)
        first_terms += 2 + len(vehicle.breaks)
        row["is_plain"] = _is_plain(vehicle)
    vehicles["is_plain"] &= not _needs_timetables(problem)
    return vehicles


def encode_terms(problem: Problem, stops: Sequence[Stop], nodes: int) -> tuple[Records, Records]:
    """The terms of every node and vehicle type, and the windows that they point to."""
    entries: list[tuple[Sequence[Window], dict[str, Any]]] = []
    if _needs_walks(problem):
        entries += [(stop.windows, _stop_terms(stop)) for stop in stops]
        entries += [((), {})] * (nodes - len(stops))
        entries += [entry for vehicle in problem.vehicle_types for entry in _vehicle_terms(vehicle)]
    terms = np.zeros(len(entries), layout.TERMS)
    windows: list[Window] = []
    terms["limit"], terms["due"], terms["cap_after"] = NEVER, NEVER, 1.0
    for row, (own, fields) in zip(terms, entries, strict=True):
        row["first_window"], row["last_window"] = len(windows), len(windows) + len(own) - 1
        windows += [(max(opens, -NEVER), min(closes, NEVER)) for opens, closes in own]
        for name, value in fields.items():
            row[name] = value
    return terms, np.array(windows if _needs_timetables(problem) else [], layout.WINDOW)


def _stop_terms(stop: Stop) -> dict[str, Any]:
    terms = {"duration": stop.duration, "setup": stop.setup, "has_gaps": bool(stop.closed)}
    if late := stop.penalty:
        terms |= {"due": min(stop.latest, NEVER), "flat": late.flat}
        terms |= {"cap": late.cap, "cap_after": late.cap_after}
    return terms


def _vehicle_terms(vehicle: VehicleType) -> Iterator[tuple[Sequence[Window], dict[str, Any]]]:
    yield [(vehicle.available_from, NEVER)], {}
    yield [(-NEVER, vehicle.available_until)], {}
    for pause in vehicle.breaks:
        yield pause.windows, {"duration": pause.duration, "may_be_off_duty": pause.may_be_off_duty}
