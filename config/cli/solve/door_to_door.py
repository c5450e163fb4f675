import argparse
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from config.cli.arguments import Commands, between
from planning.door_to_door.advice import NoAdvice, Option
from planning.door_to_door.queries import Policy, Query
from planning.tables.departures import Departure, departures
from planning.tables.errors import BadValue, quoted
from planning.tables.places import LocationRow, Places
from planning.tables.times import to_instant
from planning.tables.timetable import TIMETABLE, ServiceRow

from .common import BadInput, add_reading_options, add_search_options, read_table

# Late freight still has to arrive, and a week has every departure of a weekly pattern.
PATTERNS_PAST_DUE = timedelta(days=7)
LONGEST_JOURNEY = timedelta(days=366)
MOST = 1e12  # Of money or weight. Sums of far more would overflow.


def add_planner(planners: Commands) -> None:
    parser = planners.add_parser("door-to-door", help="weigh the ways to send one order")
    for table in ("locations", "timetable"):
        parser.add_argument(f"--{table}", type=Path, required=True, metavar="FILE")
    parser.add_argument("--history", type=Path, metavar="FILE", help="past trips, to learn delays")
    parser.add_argument("--origin", required=True, metavar="CODE")
    parser.add_argument("--destination", required=True, metavar="CODE")
    parser.add_argument("--ready", required=True, metavar="TIME", help="local to the origin")
    parser.add_argument("--due", required=True, metavar="TIME", help="local to the destination")
    amount = between(float, 0, MOST)
    parser.add_argument("--weight-kg", type=amount, default=0.0, metavar="KG")
    rule = parser.add_mutually_exclusive_group(required=True)
    rule.add_argument("--late-cost", type=amount, metavar="X", help="what a late delivery costs")
    rule.add_argument("--policy", type=between(float, 0, 1), metavar="ALPHA", help="1: be on time")
    parser.add_argument("--cost-per-hour-late", type=amount, default=0.0, metavar="X")
    parser.add_argument("--method", choices=("planner", "local"), default="planner")
    parser.add_argument("--recovery-cost", type=amount, metavar="Y")
    add_search_options(parser)  # Every planner accepts them. This one is exact, and needs none.
    add_reading_options(parser)
    parser.set_defaults(answer=answer)


def answer(options: argparse.Namespace) -> dict[str, Any]:
    from planning.door_to_door.engine import advising
    from planning.door_to_door.engine.delays import learn
    from planning.door_to_door.engine.network import Network
    from planning.tables.history import HISTORY
    from planning.tables.locations import LOCATIONS

    policy = _policy(options)
    places = Places(read_table(LOCATIONS, options.locations, None, options))
    query = _query(options, places)
    dated = _departures(read_table(TIMETABLE, options.timetable, places, options), places, query)
    delays = options.history and learn(
        read_table(HISTORY, options.history, places, options), places
    )
    network = Network(places, dated, delays, policy, recovery_cost=options.recovery_cost)
    try:
        found, chosen = advising.options(network, query, local=options.method == "local")
    except NoAdvice as error:
        raise BadInput(error) from error
    entries = [_entry(option, places) for option in found]
    return {"chosen": entries[chosen], "options": entries}


def _policy(options: argparse.Namespace) -> Policy:
    if options.policy is None:
        if options.method == "local":
            raise BadInput("--method local needs --policy, not --late-cost.")
        return Policy(options.late_cost, options.cost_per_hour_late)
    if options.cost_per_hour_late:
        raise BadInput("--cost-per-hour-late needs --late-cost, not --policy.")
    return Policy(alpha=options.policy)


def _query(options: argparse.Namespace, places: Places) -> Query:
    origin = _place("--origin", options.origin, places)
    destination = _place("--destination", options.destination, places)
    ready = _moment("--ready", options.ready, origin, day_means="00:00")
    due = _moment("--due", options.due, destination, day_means="23:59")
    if due - ready > LONGEST_JOURNEY:
        raise BadInput("--due: This is more than a year after --ready.")
    return Query(origin.code, destination.code, ready, due, options.weight_kg)


def _place(option: str, text: str, places: Places) -> LocationRow:
    try:
        return places.find(text)
    except BadValue as error:
        raise BadInput(f"{option}: {error}") from error


def _moment(option: str, text: str, place: LocationRow, day_means: str) -> datetime:
    is_day = len(text) <= len("2027-01-14")
    try:
        moment = datetime.fromisoformat(f"{text}T{day_means}" if is_day else text)
        if not 1970 <= moment.year < 2200:
            raise BadValue(f"{quoted(text)} is not between the years 1970 and 2199.")
        return to_instant(moment, place.zone)
    except BadValue as error:
        raise BadInput(f"{option}: {error}") from error
    except ValueError as error:
        advice = "Write it like 2027-01-14T06:30."
        raise BadInput(f"{option}: {quoted(text)} is not a date and time. {advice}") from error


def _departures(rows: tuple[ServiceRow, ...], places: Places, query: Query) -> list[Departure]:
    patterns = [row for row in rows if row.weekdays]
    dated = [row for row in rows if not row.weekdays]
    return [
        *departures(patterns, places, query.ready, query.due + PATTERNS_PAST_DUE),
        *departures(dated, places, query.ready, datetime.max.replace(tzinfo=query.due.tzinfo)),
    ]


def _entry(option: Option, places: Places) -> dict[str, Any]:
    move = option.move
    return {
        "service": move.name,
        "departure": move.departure.astimezone(places[move.origin].zone).isoformat("T", "minutes"),
        "to": move.destination,
        "expected_cost": round(move.expected_cost, 6),
        "on_time_probability": round(move.on_time_probability, 9),
        "co2_kg": round(move.co2_kg, 3),
        "pareto": option.is_pareto,
        "itinerary": [leg.move.name for leg in option.legs],
    }
