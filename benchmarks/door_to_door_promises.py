"""Hold promised against achieved on-time chances, on enough shipments for every band.

    python -m benchmarks.door_to_door_promises FLIGHTS [--january] [--sweep]

Each morning the delays are learned anew from all trips that have arrived by then, as they are for a
carrier that keeps its history up to date. Shipments are drawn and followed as in the backtest, but
many share a destination and a deadline, and so one solution.
"""

import argparse
import random
from collections.abc import Iterator
from datetime import date, time
from functools import partial
from itertools import pairwise
from math import sqrt
from pathlib import Path
from statistics import mean, stdev
from typing import Any, NamedTuple

from planning.door_to_door.engine.delays import History, learn_from
from planning.door_to_door.engine.network import Network
from planning.door_to_door.engine.seconds import seconds_down
from planning.door_to_door.queries import Query
from planning.solvers.door_to_door.graph import Graph
from planning.solvers.door_to_door.solving import first_move, solve
from planning.solvers.door_to_door.strategies import planner
from planning.tables.times import on_day

from . import door_to_door_flights as flights
from .door_to_door_backtest import BANDS, FEBRUARY_DAYS, HORIZON, Day, Shipment

JANUARY_DAYS = [date(2008, 1, day) for day in range(10, 31)]
DESTINATIONS, DEADLINES, ORIGINS = 30, 4, 40
SETTINGS: dict[str, dict[str, Any]] = {
    "independent": {"half_life_days": 10**6, "fail_together": False},
    "together": {"half_life_days": 10**6},
    "14 days": {"half_life_days": 14},
    "5 days": {"half_life_days": 5},
}
Lots = dict[str, dict[int, list[Shipment]]]  # By destination and deadline.


class Record(NamedTuple):
    day: date
    promised: float
    is_on_time: bool


def graph_to(destination: str, day: Day, network: Network) -> tuple[Graph, Any]:
    graph = Graph(network.problem(Query(None, destination, day.start, day.start + HORIZON), ()))
    return graph, planner(graph, network.rules)


def draw(day: Day, destinations: int) -> Lots:
    """Those that would be on time with every flight on time."""
    chance, lots = random.Random(day.day.toordinal()), Lots()
    for flight in chance.sample(day.flights, destinations):
        graph, strategy = graph_to(flight.trip.destination, day, day.punctual)
        for due in (day.draw_shipment(chance).due for _ in range(DEADLINES)):
            plan, kept = solve(graph, strategy, due), []
            for _ in range(ORIGINS):
                origin = day.punctual.places[chance.choice(day.flights).trip.origin]
                ready = due - 60 * chance.randrange(4 * 60, 16 * 60)
                opens = seconds_down(on_day(day.day, time(6), origin.zone))
                each = Shipment(day.punctual.numbers[origin.code], ready, due)
                if 0 <= ready - opens < 12 * 3600:
                    move = first_move(graph, strategy, plan, *each)
                    kept += [each] * bool(plan.outlook["on_time"][move])
            lots.setdefault(flight.trip.destination, {})[due] = kept
    return lots


def follow(day: Day, lots: Lots, network: Network) -> Iterator[Record]:
    for destination, by_deadline in lots.items():
        graph, strategy = graph_to(destination, day, network)
        for due, shipments in by_deadline.items():
            plan = solve(graph, strategy, due)
            for move in (first_move(graph, strategy, plan, *each) for each in shipments):
                outcome = day.follow(graph, plan, move, due)
                yield Record(day.day, float(plan.outlook["on_time"][move]), outcome.is_on_time)


def report(name: str, records: list[Record]) -> None:
    """One error takes the shipments to be independent, and the other only the days."""
    print(f"\n{name}: Brier score {mean((r.promised - r.is_on_time) ** 2 for r in records):.5f}")
    print("band | shipments | promised | achieved | difference | standard error | by days")
    for low, high in (*pairwise(BANDS), (0, 1)):
        own = [record for record in records if low < record.promised <= high]
        promised, achieved = mean(r.promised for r in own), mean(r.is_on_time for r in own)
        days = {record.day for record in own}
        gaps = [mean(r.is_on_time - r.promised for r in own if r.day == day) for day in days]
        errors = sqrt(achieved * (1 - achieved) / len(own)), stdev(gaps) / sqrt(len(gaps))
        figures = f"{promised:.1%} | {achieved:.1%} | {100 * (achieved - promised):+.1f}"
        print(
            f"{low:.0%} to {high:.0%} | {len(own):,} | {figures}",
            *(f"{100 * e:.1f}" for e in errors),
            sep=" | ",
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flights", type=Path)
    parser.add_argument("--january", action="store_true", help="test on its last three weeks")
    parser.add_argument("--sweep", nargs="*", choices=SETTINGS, help="these settings, or all")
    parser.add_argument("--destinations", type=int, default=DESTINATIONS, help="a day")
    options = parser.parse_args()
    places = flights.read_places(options.flights)
    files = [flights.JANUARY, *[flights.FEBRUARY] * (not options.january)]
    flown = [flight for name in files for flight in flights.read_flights(options.flights / name)]
    history = History.of((flight.trip for flight in flown), places)
    tried = (
        {"in use": {}}
        if options.sweep is None
        else {n: SETTINGS[n] for n in options.sweep or SETTINGS}
    )
    records: dict[str, list[Record]] = {name: [] for name in tried}
    for calendar_day in JANUARY_DAYS if options.january else FEBRUARY_DAYS:
        day = Day(calendar_day, flown, places, None)
        lots, known = draw(day, options.destinations), history.known_by(seconds_down(day.start))
        network = partial(Network, places, day.punctual.departures)
        for name, settings in tried.items():
            delays = learn_from(known, **settings)
            records[name] += follow(
                day, lots, network(delays, flights.POLICY, {}, flights.RECOVERY_COST)
            )
    for name, own in records.items():
        report(name, own)


if __name__ == "__main__":
    main()
