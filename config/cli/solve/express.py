import argparse
from collections import Counter
from dataclasses import asdict
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from config.cli.arguments import Commands, between
from planning.express.batch import (
    LONGEST_JOURNEY,
    Aim,
    Method,
    Movement,
    Settings,
    Shipment,
    span_of,
)
from planning.express.results import ExpressPlan, Routed, Unserved, UsedMovement
from planning.tables.departures import departures, periods
from planning.tables.places import Places
from planning.tables.timetable import TIMETABLE

from .common import (
    BadInput,
    add_reading_options,
    add_search_options,
    progress_printer,
    read_table,
    stopping_rule,
)

DEFAULT_SECONDS = 30
# How far weekly patterns are followed past the last due time, or past ready where none is due.
PATTERNS_RUN_ON = timedelta(days=14)
LONGEST_WAIT = timedelta(days=366)


def add_planner(planners: Commands) -> None:
    parser = planners.add_parser("express", help="route many orders over a timetable")
    for table in ("locations", "timetable", "requests"):
        parser.add_argument(f"--{table}", type=Path, required=True, metavar="FILE")
    parser.add_argument("--past-legs", type=Path, metavar="FILE", help="how orders travelled")
    parser.add_argument("--past-loads", type=Path, metavar="FILE", help="how full departures were")
    parser.add_argument("--method", type=Method, choices=Method, default=Method.COLUMNS)
    parser.add_argument("--aim", type=Aim, choices=Aim, default=Aim.HOURS)
    parser.add_argument("--allow-late", action="store_true")
    parser.add_argument("--late-penalty", type=between(float, 0, 1e9), help="in the aim's unit")
    share = between(float, 0, 1)
    parser.add_argument("--familiarity", type=share, default=0.0, help="1: keep to usual paths")
    parser.add_argument("--risk", type=share, help="the chance of overrunning a capacity")
    parser.add_argument("--curves", action="store_true", help="also vary familiarity and risk")
    add_search_options(parser)
    add_reading_options(parser)
    parser.set_defaults(answer=answer)


def answer(options: argparse.Namespace) -> dict[str, Any]:
    from planning.express.engine.history import learn
    from planning.express.engine.planning import plan_batch, warm_up
    from planning.tables.express_history import PAST_LEGS, PAST_LOADS
    from planning.tables.locations import LOCATIONS

    settings = _settings(options)
    places = Places(read_table(LOCATIONS, options.locations, None, options))
    shipments = read_shipments(options.requests, places, options)
    movements = read_movements(options.timetable, places, shipments, options)
    legs = read_table(PAST_LEGS, options.past_legs, places, options) if options.past_legs else ()
    loads = (
        read_table(PAST_LOADS, options.past_loads, places, options) if options.past_loads else ()
    )
    warm_up()  # Compiling is no part of the search's time.
    plan = plan_batch(
        shipments,
        movements,
        places,
        learn(legs, loads, places),
        settings,
        stopping_rule(options, DEFAULT_SECONDS),
        seed=options.seed,
        threads=options.threads,
        on_progress=progress_printer(),
    )
    return as_answer(plan, shipments, places)


def _settings(options: argparse.Namespace) -> Settings:
    for option, needed in (
        ("late_penalty", "allow_late"),
        ("familiarity", "past_legs"),
        ("risk", "past_loads"),
    ):
        if getattr(options, option) != getattr(Settings(), option) and not getattr(options, needed):
            raise BadInput(f"--{option} needs --{needed}.".replace("_", "-"))
    return Settings(
        method=options.method,
        aim=options.aim,
        allow_late=options.allow_late,
        late_penalty=options.late_penalty,
        familiarity=options.familiarity,
        risk=options.risk,
        with_curves=options.curves,
    )


def read_shipments(
    path: Path, places: Places, options: argparse.Namespace | None = None
) -> list[Shipment]:
    """An order with no ready time is ready with the earliest."""
    from planning.tables.requests import REQUESTS

    rows = read_table(REQUESTS, path, places, options)
    if twice := [name for name, count in Counter(r.reference for r in rows).items() if count > 1]:
        raise BadInput(f"{path}: The reference {twice[0]} is there twice.")
    if not (readies := [row.ready for row in rows if row.ready]):
        raise BadInput(f"{path}: No order has a time in the column ready.")
    earliest = min(readies)
    return [
        Shipment(
            *(row.reference, row.origin, row.destination, row.ready or earliest, row.due),
            weight_kg=row.weight_kg or Decimal(0),
            volume_m3=row.volume_m3 or Decimal(0),
        )
        for row in rows
    ]


def read_movements(
    path: Path, places: Places, shipments: list[Shipment], options: argparse.Namespace
) -> list[Movement]:
    """Dated rows all count, so that a lane whose departures are over is still known as a lane."""
    rows = read_table(TIMETABLE, path, places, options)
    weekly = [row for row in rows if row.weekdays]
    spans = [span_of(shipment, PATTERNS_RUN_ON) for shipment in shipments]
    # With a far deadline, an order may wait for a service that has yet to begin.
    first = min(shipment.ready for shipment in shipments)
    last = max(min(s.due or s.ready, s.ready + LONGEST_WAIT) for s in shipments) + PATTERNS_RUN_ON
    begins = {datetime.combine(row.valid_from, time(), UTC) for row in weekly if row.valid_from}
    spans += [
        (
            max(first, begin - timedelta(days=1)),
            min(last, begin + LONGEST_JOURNEY + PATTERNS_RUN_ON),
        )
        for begin in begins
        if first < begin < last
    ]
    ever = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)
    found = [found for span in periods(spans) for found in departures(weekly, places, *span)]
    found += departures([row for row in rows if not row.weekdays], places, *ever)
    return [Movement(departure, departure.departs) for departure in found]


def as_answer(plan: ExpressPlan, shipments: list[Shipment], places: Places) -> dict[str, Any]:
    legs = [_leg(movement, places) for movement in plan.movements]
    entries = {routed.reference: _routed(routed, legs) for routed in plan.routed}
    entries |= {unserved.reference: _unserved(unserved) for unserved in plan.unserved}
    return {
        "objective": round(plan.objective, 3),
        "lower_bound": round(plan.lower_bound, 3),
        "unserved": len(plan.unserved),
        "unserved_cost": plan.unserved_cost,
        "late_penalty": plan.late_penalty,
        "cut_short": plan.is_cut_short,
        "shipments": [{"reference": s.reference} | entries[s.reference] for s in shipments],
        "familiarity_curve": [asdict(point) for point in plan.familiarity_curve],
        "risk_curve": [asdict(point) for point in plan.risk_curve],
    }


def _leg(movement: UsedMovement, places: Places) -> dict[str, str]:
    departs = movement.departs.astimezone(places[movement.origin].zone)
    return {
        "service": movement.service,
        "origin": movement.origin,
        "destination": movement.destination,
        "departure": departs.isoformat("T", "seconds" if departs.second else "minutes"),
    }


def _routed(routed: Routed, legs: list[dict[str, str]]) -> dict[str, Any]:
    entry = {
        "legs": [legs[leg] for leg in routed.legs],
        "hours": round(routed.hours, 3),
        "cost": round(routed.cost, 4),
        "late": routed.is_late,
        "usual_path": routed.is_on_usual_path,
        "against_history": routed.verdict,
    }
    return entry if routed.legs else entry | {"reason": "It is at its destination already."}


def _unserved(unserved: Unserved) -> dict[str, Any]:
    return {"legs": [], "cause": unserved.cause, "reason": unserved.reason}
