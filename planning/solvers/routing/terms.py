"""The drivers' rules as the kernels read them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from planning.solvers.compiled.records import Record, Records

from .checker import homeward_cost
from .kernels import layout
from .kernels.layout import NEVER, NONE
from .problem import Duty, Problem, Request, Stop, VehicleType, Window

_AS_THEY_ARE = (
    *("available_from", "is_out", "pace", "max_driving", "max_distance", "keeps_log"),
    *("cost_per_distance", "cost_per_time", "cost_per_driving", "cost_per_service"),
    *("fair_work", "cost_per_excess"),
)
_NO_DUTY = Duty(math.inf, math.inf, 1.0, math.inf, 1.0)
_OF_DUTY = [field.name for field in fields(Duty) if field.name != "weeks"]
_NEVER_COMES = (math.inf, math.inf, 1.0, math.inf, math.inf)


def _stops_of(problem: Problem) -> Iterator[Stop]:
    return (stop for request in problem.requests for stop in request.stops)


def needs_timetables(problem: Problem) -> bool:
    """Whether it takes more than stretches to tell when a route is driven."""
    return (
        any(v.breaks or v.rest or v.keeps_log for v in problem.vehicle_types)
        or any(stop.closed or stop.setup or stop.by_kind for stop in _stops_of(problem))
        or any(request.has_ride_limit for request in problem.requests)
    )


def _is_plain(vehicle: VehicleType) -> bool:
    has_limit = min(vehicle.max_driving, vehicle.max_distance) < math.inf
    rates = vehicle.cost_per_driving, vehicle.cost_per_service, vehicle.cost_per_excess
    return not (has_limit or any(rates))


def _needs_walks(problem: Problem) -> bool:
    """Whether any rule applies that the plain scans do not know, timetables aside."""
    fleet = problem.vehicle_types
    return (
        any(r.return_load or any(stop.penalty for stop in r.stops) for r in problem.requests)
        or any(v.pace != 1 or v.profile or not _is_plain(v) for v in fleet)
        or any((v.max_stops, v.max_visits) != (None, None) for v in fleet)
    )


def _kinds(problem: Problem) -> list[str]:
    return sorted({vehicle.kind for vehicle in problem.vehicle_types})


def encode_vehicles(
    problem: Problem, row_of: dict[int | None, int], nodes: int, has_timetables: bool
) -> tuple[Records, Records]:
    """The vehicle types, and the spans that they point to."""
    vehicles, first_terms = np.zeros(len(problem.vehicle_types), layout.VEHICLE), nodes
    spans, kinds = [_NEVER_COMES], _kinds(problem)
    for row, vehicle in zip(vehicles, problem.vehicle_types, strict=True):
        row["start"], row["end"] = row_of[vehicle.start], row_of[vehicle.end]
        row["first_row"], row["kind"] = vehicle.profile * len(row_of), kinds.index(vehicle.kind)
        for name in _AS_THEY_ARE:
            row[name] = getattr(vehicle, name)
        row["available_until"] = min(vehicle.available_until, NEVER)
        row["leaves_by"] = vehicle.available_from if vehicle.is_out else row["available_until"]
        row["fixed_cost"] = (
            -homeward_cost(problem, vehicle) if vehicle.is_out else vehicle.fixed_cost
        )
        for name in ("max_stops", "max_visits"):
            row[name] = math.inf if (most := getattr(vehicle, name)) is None else most
        rest = vehicle.rest
        row["stint"], row["rest"], row["driven"] = (
            (rest.after, rest.duration, rest.driven) if rest else (math.inf, 0, 0)
        )
        row["first_terms"], row["breaks"] = first_terms, len(vehicle.breaks)
        first_terms += 2 + len(vehicle.breaks)
        row["minds_loads"] = any(pause.max_load for pause in vehicle.breaks)
        row["is_plain"] = _is_plain(vehicle)
        if has_timetables:
            _encode_logbook(row, vehicle, spans)
    if has_timetables:
        setups = {(stop.place, stop.setup, stop.by_kind) for stop in _stops_of(problem)}
        vehicles["keeps_setups"] = len(setups) == len({place for place, *_ in setups})
        vehicles["is_plain"] = False
    return vehicles, np.array(spans, layout.SPAN)


def _encode_logbook(row: Record, vehicle: VehicleType, spans: list[Any]) -> None:
    duty = vehicle.duty or _NO_DUTY
    row["day_cost"], row["has_duty"] = vehicle.fixed_cost, bool(vehicle.duty)
    for name in _OF_DUTY:
        row[name] = getattr(duty, name)
    lists: dict[str, list[tuple[float, ...]]] = {
        "nights": [(*night, 1.0, 0.0, 0.0) for night in vehicle.nights],
        "slowdowns": [(*slowdown, 0.0, 0.0) for slowdown in vehicle.slowdowns],
        "weeks": [(0.0, ends, 1.0, *allowed) for ends, *allowed in duty.weeks],
    }
    for name, own in lists.items():
        if own:
            row[name] = len(spans)
            spans += [*own, _NEVER_COMES]


def encode_handling(problem: Problem, stops: Sequence[Stop]) -> Records:
    kinds = _kinds(problem) if any(stop.by_kind for stop in stops) else []
    times = [stop.handling(kind) for kind in kinds for stop in stops]
    return np.array(times, layout.HANDLING).reshape(len(kinds), len(stops))


def least_service(stop: Stop) -> float:
    return min([stop.duration, *(own.duration for own in stop.by_kind)])


def encode_terms(
    problem: Problem, stops: Sequence[Stop], nodes: int, has_timetables: bool
) -> tuple[Records, Records]:
    """The terms of every node and vehicle type, and the windows that they point to."""
    entries: list[tuple[Sequence[Window], dict[str, Any]]] = []
    if has_timetables or _needs_walks(problem):
        entries += [
            (stop.openings, _stop_terms(stop, problem.requests[at // 2]))
            for at, stop in enumerate(stops)
        ]
        entries += [((), {})] * (nodes - len(stops))
        entries += [entry for vehicle in problem.vehicle_types for entry in _vehicle_terms(vehicle)]
    terms = np.zeros(len(entries), layout.TERMS)
    windows: list[Window] = []
    terms["limit"], terms["deadline"], terms["due"], terms["cap_after"] = NEVER, NEVER, NEVER, 1.0
    terms["site"], terms["max_aboard"] = NONE, math.inf
    for row, (own, values) in zip(terms, entries, strict=True):
        in_time = sum(opens <= values.get("deadline", NEVER) for opens, _ in own)
        row["first_window"], row["last_window"] = len(windows), len(windows) + in_time - 1
        row["last_opening"] = len(windows) + len(own) - 1
        windows += [(max(opens, -NEVER), min(closes, NEVER)) for opens, closes in own]
        for name, value in values.items():
            row[name] = value
    return terms, np.array(windows if has_timetables else [], layout.WINDOW)


def _stop_terms(stop: Stop, request: Request) -> dict[str, Any]:
    """Where kinds of vehicle differ, the setup is the most that any adds to the least service."""
    terms = {"duration": stop.duration, "setup": stop.setup, "has_gaps": bool(stop.closed)}
    terms["site"], terms["deadline"] = stop.visited, min(stop.deadline, NEVER)
    terms["limit"] = terms["deadline"]
    if stop.by_kind:
        longest = max(stop.duration + stop.setup, *(sum(own[1:]) for own in stop.by_kind))
        terms["setup"] = longest - least_service(stop)
    if request.has_ride_limit:
        terms["max_aboard"] = request.max_aboard
    if late := stop.penalty:
        terms |= {"due": min(stop.latest, NEVER), "flat": late.flat}
        terms |= {"cap": late.cap, "cap_after": late.cap_after}
    return terms


def _vehicle_terms(vehicle: VehicleType) -> Iterator[tuple[Sequence[Window], dict[str, Any]]]:
    yield [(vehicle.available_from, NEVER)], {}
    yield [(-NEVER, vehicle.available_until)], {}
    for pause in vehicle.breaks:
        yield pause.windows, {"duration": pause.duration, "may_be_off_duty": pause.may_be_off_duty}
