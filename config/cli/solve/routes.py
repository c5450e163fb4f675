import argparse
import os
from datetime import date
from pathlib import Path
from typing import Any

from config.cli.arguments import Commands, between
from planning.fleet.workload import (
    Workload,
    first_day,
    last_day,
    set_apart,
    shift_over,
    why_no_span,
)
from planning.routes.even_spread import Spread
from planning.solvers.routing.plan import Objective
from planning.tables.distances import DISTANCES
from planning.tables.places import Places
from planning.travel import matrices
from planning.travel.osrm import Osrm, RoadsUnavailable
from planning.travel.source import DETOUR_FACTOR, SPEED_KMH, TravelSource

from .common import (
    BadInput,
    add_reading_options,
    add_search_options,
    progress_printer,
    read_table,
    stopping_rule,
)

DEFAULT_SECONDS = 5
TABLES = ("locations", "vehicles", "requests")


def add_planner(planners: Commands) -> None:
    parser = planners.add_parser("routes", help="plan vehicle routes")
    parser.add_argument(
        "file", nargs="?", type=Path, help="Li & Lim, Sartori & Buriol, or VROOM (.json)"
    )
    for table in TABLES:
        parser.add_argument(f"--{table}", type=Path, metavar="FILE", help="CSV or XLSX")
    parser.add_argument("--objective", type=Objective, choices=Objective, default=Objective.COST)
    parser.add_argument("--day", type=date.fromisoformat, help="default: the first order's")
    parser.add_argument("--until", type=date.fromisoformat, help="the last of up to 14 days")
    parser.add_argument("--spread", type=Spread, choices=Spread, help="even out the vehicles' work")
    parser.add_argument("--subcontractors", type=Path, metavar="FILE", help="their tariffs")
    add_travel_options(parser)
    add_search_options(parser)
    add_reading_options(parser)
    parser.set_defaults(answer=answer)


def add_travel_options(parser: argparse.ArgumentParser, slows_short_trips: bool = True) -> None:
    parser.add_argument("--map", type=Path, metavar="FILE.osm.pbf", help="for roads and addresses")
    parser.add_argument(
        "--detour-factor", type=between(float, 1, 5), help=f"default: {DETOUR_FACTOR}"
    )
    parser.add_argument("--speed-kmh", type=between(float, 1, 1000), help=f"default: {SPEED_KMH:g}")
    parser.add_argument(
        "--slow-short-trips",
        action=argparse.BooleanOptionalAction,
        default=None if slows_short_trips else False,
        help="in the estimate"
        + "; default: unless either of those two is stated" * slows_short_trips,
    )
    parser.add_argument("--distances", type=Path, metavar="FILE", help="your own km and minutes")
    parser.add_argument("--estimate", action="store_true", help="leave the roads aside")


def travel_source(options: argparse.Namespace, places: Places) -> TravelSource:
    if url := "" if options.estimate or options.map else os.environ.get("OSRM_URL", ""):
        radius = os.environ.get("OSRM_RADIUS_METRES", "")
        osrm = Osrm(url, int(radius)) if radius.isdecimal() else Osrm(url)
        matrices.configure(matrices.RoadNetwork(osrm, matrices.Memory()))
    rows = read_table(DISTANCES, options.distances, places, options) if options.distances else ()
    is_stated, wish = options.detour_factor or options.speed_kmh, options.slow_short_trips
    return TravelSource(
        options.detour_factor or DETOUR_FACTOR,
        options.speed_kmh or SPEED_KMH,
        by_road=bool(url or (options.map and not options.estimate)),
        slows_short_trips=not is_stated if wish is None else wish,
    ).with_distances(rows)


def answer(options: argparse.Namespace) -> dict[str, Any]:
    tables = [getattr(options, table) for table in TABLES]
    try:
        if options.file and (options.until or options.spread or options.subcontractors):
            raise BadInput("--until, --spread and --subcontractors are for tables.")
        if options.file and not any(tables):
            is_vroom = options.file.suffix.lower() == ".json"
            return _solve_vroom(options) if is_vroom else _solve_instance(options)
        if options.vehicles and options.requests and not options.file:
            return _solve_tables(options)
    except RoadsUnavailable as error:
        raise BadInput(f"{error} The option for that is --estimate.") from error
    raise BadInput("Give either an instance file, or --locations, --vehicles and --requests.")


def _search_options(options: argparse.Namespace) -> dict[str, Any]:
    return {
        "stop": stopping_rule(options, DEFAULT_SECONDS),
        "seed": options.seed,
        "threads": options.threads,
        "objective": options.objective,
        "on_progress": progress_printer(),
    }


def _solve_instance(options: argparse.Namespace) -> dict[str, Any]:
    from planning.routes import instances
    from planning.solvers.routing.checker import check_plan
    from planning.solvers.routing.search import solve

    try:
        instance = instances.read_instance(options.file)
    except OSError as error:
        raise BadInput(f"{options.file}: {error.strerror}") from error
    except instances.InstanceError as error:
        raise BadInput(error) from error
    result = solve(instance.problem, **_search_options(options))
    return instances.answer(instance, check_plan(instance.problem, result.plan))


def _solve_vroom(options: argparse.Namespace) -> dict[str, Any]:
    from planning.routes.vroom.reading import BadVroomInput, read_input
    from planning.routes.vroom.solving import solve_input

    if options.distances:
        raise BadInput("--distances is for tables. VROOM's input has its own in `matrices`.")
    try:
        content = options.file.read_bytes()
    except OSError as error:
        raise BadInput(f"{options.file}: {error.strerror}") from error
    try:
        travel = travel_source(options, Places())
        return solve_input(read_input(content), travel, **_search_options(options))
    except BadVroomInput as error:
        raise BadInput(f"{options.file}: {error}") from error


def _solve_tables(options: argparse.Namespace) -> dict[str, Any]:
    from planning.routes.answer import as_answer
    from planning.routes.solving import plan_routes

    workload, *_ = read_workload(options)
    plan = plan_routes(workload, spread=options.spread, **_search_options(options))
    return as_answer(plan, Places(workload.locations))


def read_workload(
    options: argparse.Namespace, to_last_due: bool = False
) -> tuple[Workload, date, date | None]:
    """With its first day and its last."""
    from planning.tables.locations import LOCATIONS
    from planning.tables.requests import REQUESTS
    from planning.tables.subcontractors import SUBCONTRACTORS
    from planning.tables.vehicles import VEHICLES

    places = Places(
        read_table(LOCATIONS, options.locations, None, options) if options.locations else ()
    )
    vehicles = read_table(VEHICLES, options.vehicles, places, options)
    requests = read_table(REQUESTS, options.requests, places, options)
    day = options.day or first_day(requests, vehicles, places)
    until = options.until or (last_day(day, requests, places) if to_last_due else None)
    if fault := why_no_span(day, until):
        raise BadInput(f"--until: {fault}")
    firms = options.subcontractors
    tariffs = read_table(SUBCONTRACTORS, firms, places, options) if firms else ()
    free = (shift_over(day, until, vehicle, places, requests) for vehicle in vehicles)
    shifts = set_apart(filter(None, free), {request.pinned_to for request in requests})
    travel = travel_source(options, places)
    return Workload(tuple(places.by_code.values()), shifts, requests, travel, tariffs), day, until
