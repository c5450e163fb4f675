import argparse
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from config.cli.arguments import Commands
from planning.tables.places import Places
from planning.travel.osrm import RoadsUnavailable

from .common import (
    BadInput,
    add_reading_options,
    add_search_options,
    progress_printer,
    read_table,
    stopping_rule,
)
from .routes import add_travel_options, read_workload

if TYPE_CHECKING:
    from planning.hubs.engine.task import HubPlan, Task

DEFAULT_SECONDS = 30


def add_planner(planners: Commands) -> None:
    parser = planners.add_parser("hubs", help="plan collection, line haul and delivery as one")
    for table in ("locations", "vehicles", "requests", "timetable", "hubs"):
        is_needed = table != "timetable"
        parser.add_argument(f"--{table}", type=Path, required=is_needed, metavar="FILE")
    parser.add_argument("--day", type=date.fromisoformat, help="default: the first order's")
    parser.add_argument("--until", type=date.fromisoformat, help="default: the last one's")
    parser.add_argument("--subcontractors", type=Path, metavar="FILE", help="their tariffs")
    parser.add_argument(
        "--nearest-hubs", action="store_true", help="keep to that rule, for comparison"
    )
    # Programs check its answers against one speed for all trips.
    add_travel_options(parser, slows_short_trips=False)
    add_search_options(parser)
    add_reading_options(parser)
    parser.set_defaults(answer=answer)


def answer(options: argparse.Namespace) -> dict[str, Any]:
    from planning.hubs.engine.planning import plan_through_hubs

    task = read_task(options)
    try:
        plan = plan_through_hubs(
            task,
            stopping_rule(options, DEFAULT_SECONDS),
            seed=options.seed,
            threads=options.threads,
            nearest_hubs=options.nearest_hubs,
            on_progress=progress_printer(),
        )
    except RoadsUnavailable as error:
        raise BadInput(f"{error} The option for that is --estimate.") from error
    return as_answer(plan, Places(task.workload.locations))


def read_task(options: argparse.Namespace) -> "Task":
    from dataclasses import replace

    from planning.hubs.engine.task import Task, Trunk, period_of
    from planning.hubs.engine.wording import why_no_network
    from planning.tables.departures import DepartureState, departures
    from planning.tables.hubs import HUBS
    from planning.tables.timetable import TIMETABLE

    workload, day, until = read_workload(options, to_last_due=True)
    places = Places(workload.locations)
    hubs = read_table(HUBS, options.hubs, places, options)
    services = (
        read_table(TIMETABLE, options.timetable, places, options) if options.timetable else ()
    )
    if fault := why_no_network(hubs, services):
        raise BadInput(f"{options.timetable if hubs else options.hubs}: {fault}")
    codes = {hub.location for hub in hubs}
    between_hubs = (row for row in services if {row.origin, row.destination} <= codes)
    found = departures(between_hubs, places, *period_of(day, until or day, hubs, places))
    trunks = tuple(Trunk.of(DepartureState(each, each.departs)) for each in found)
    return Task(replace(workload, locations=tuple(places.by_code.values())), hubs, trunks)


def as_answer(plan: "HubPlan", places: Places) -> dict[str, Any]:
    from planning.routes.answer import as_answer as of_routes

    answer, consignment_of, legs = of_routes(plan.rounds, places), plan.consignment_of, plan.legs
    for step in (step for route in answer["routes"] for step in route["steps"] if "id" in step):
        step["request"] = consignment_of[step["id"]]
    bought = answer["unassigned"]
    unassigned = [{"id": entry.reference, "reason": entry.reason} for entry in plan.unserved]
    unassigned += [entry for entry in bought if consignment_of[entry["id"]] == entry["id"]]
    return answer | {
        "summary": answer["summary"]
        | {"cost": float(plan.cost), "unassigned": len(unassigned), "fares": float(plan.fares)},
        "departures": [
            {
                "service": load.trunk.service,
                "origin": load.trunk.origin,
                "destination": load.trunk.destination,
                "departure": load.trunk.departs.astimezone(
                    places[load.trunk.origin].zone
                ).isoformat(),
                "weight_kg": float(load.weight_kg),
                "cost": float(load.cost),
                "requests": [consignment_of[reference] for reference in load.legs],
            }
            for load in plan.departures
        ],
        "subcontracted_legs": [
            entry | {"request": whole, "origin": leg.origin, "destination": leg.destination}
            for entry in bought
            if (whole := consignment_of[(leg := legs[entry["id"]]).reference]) != leg.reference
        ],
        "unassigned": unassigned,
        "warnings": [*answer["warnings"], *plan.warnings],
    }
