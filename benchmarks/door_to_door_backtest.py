"""Learn delays from January, then follow made-up shipments through February's actual times.

    python -m benchmarks.door_to_door_backtest FLIGHTS [--january]

Airports are drawn by their traffic. A shipment is ready between 06:00 and 18:00 local time and due
4 to 16 hours later. It is kept if it would be on time with every flight on time. Each strategy
chooses anew at every stop, from the actual arrival there, and learns of a cancellation at the
planned departure. A flight that leaves late is not caught for that.
"""

import argparse
import random
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from itertools import islice, pairwise
from pathlib import Path
from statistics import mean
from typing import NamedTuple

from planning.door_to_door.engine.delays import Delays, learn
from planning.door_to_door.engine.network import Network
from planning.door_to_door.engine.seconds import seconds_down
from planning.door_to_door.queries import Query
from planning.solvers.door_to_door.graph import Graph
from planning.solvers.door_to_door.kernels.layout import DEPARTURE, Plan
from planning.solvers.door_to_door.solving import first_move, follow_ranks, solve
from planning.solvers.door_to_door.strategies import LocalView, alpha_everywhere, planner
from planning.tables.places import Places
from planning.tables.times import on_day

from . import door_to_door_flights as flights
from .door_to_door_flights import Flight
from .door_to_door_tuning import HELD_OUT_FROM

FEBRUARY_DAYS = [date(2008, 2, day) for day in range(1, 14)]
JANUARY_DAYS = [date(2008, 1, day) for day in range(25, 31)]
DESTINATIONS_A_DAY, SHIPMENTS_A_DESTINATION, DRAWS_A_DESTINATION = 16, 10, 100
HORIZON = timedelta(hours=44)
LOCAL_ALPHAS = (0.5, 0.9, 1.0)
BANDS = (0, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99, 1)


class Shipment(NamedTuple):
    origin: int
    ready: int
    due: int


class Outcome(NamedTuple):
    cost: float
    is_on_time: bool


class Record(NamedTuple):
    day: date
    promised: float
    outcomes: dict[str, Outcome]  # By strategy.


class Day:
    """The flights that a shipment which starts on one day may take."""

    def __init__(
        self, day: date, month: list[Flight], places: Places, delays: Delays | None
    ) -> None:
        self.day, self.start = day, datetime.combine(day, time(10), UTC)
        self.flights = flights.leaving(month, self.start, self.start + HORIZON)
        dated = [flight.as_planned() for flight in self.flights]
        self.learned, self.punctual = (
            Network(places, dated, known, flights.POLICY, recovery_cost=flights.RECOVERY_COST)
            for known in (delays, None)
        )

    def records(self, destination: str, chance: random.Random) -> Iterator[Record]:
        query = Query(None, destination, self.start, self.start + HORIZON)
        graph, bare = (Graph(net.problem(query, ())) for net in (self.learned, self.punctual))
        informed, naive = planner(graph, self.learned.rules), planner(bare, self.punctual.rules)
        view = LocalView(graph)
        local = {
            alpha: follow_ranks(graph, view.strategy(alpha_everywhere(graph, alpha)))
            for alpha in LOCAL_ALPHAS
        }
        for _ in range(DRAWS_A_DESTINATION):
            shipment = self.draw_shipment(chance)
            by_timetable = solve(bare, naive, shipment.due)
            start_by_timetable = first_move(bare, naive, by_timetable, *shipment)
            if not by_timetable.outlook["on_time"][start_by_timetable]:
                continue
            plan = solve(graph, informed, shipment.due)
            start = first_move(graph, informed, plan, *shipment)
            outcomes = {
                "planner": self.follow(graph, plan, start, shipment.due),
                "timetable times alone": self.follow(
                    bare, by_timetable, start_by_timetable, shipment.due
                ),
            }
            for alpha, local_plan in local.items():
                move = int(local_plan.choice[graph.slot(shipment.origin, shipment.ready)])
                outcomes[f"local, α = {alpha}"] = self.follow(graph, local_plan, move, shipment.due)
            yield Record(self.day, float(plan.outlook["on_time"][start]), outcomes)

    def draw_shipment(self, chance: random.Random) -> Shipment:
        origin = self.learned.places[chance.choice(self.flights).trip.origin]
        ready = seconds_down(on_day(self.day, time(6), origin.zone)) + 60 * chance.randrange(720)
        due = ready + 60 * chance.randrange(4 * 60, 16 * 60)
        return Shipment(self.learned.numbers[origin.code], ready, due)

    def follow(self, graph: Graph, plan: Plan, choice: int, due: int) -> Outcome:
        cost = 0.0
        while (move := graph.moves[choice])["kind"] == DEPARTURE:
            trip, place = self.flights[move["source"]].trip, move["destination"]
            if trip.cancelled or trip.actual_arrival is None:
                choice = plan.choice[graph.links.if_cancelled[choice]]
                continue
            cost, arrived = cost + move["price"], seconds_down(trip.actual_arrival)
            if place == graph.problem.destination:
                return Outcome(cost, arrived <= due)
            ready = max(arrived, move["time"] + 1) + graph.problem.handling[place]
            choice = int(plan.choice[graph.slot(place, ready)])
        return Outcome(cost + move["price"], False)


def backtest(month: list[Flight], days: list[date], places: Places, delays: Delays) -> list[Record]:
    records: list[Record] = []
    for calendar_day in days:
        day = Day(calendar_day, month, places, delays)
        chance = random.Random(calendar_day.toordinal())
        for flight in chance.sample(day.flights, DESTINATIONS_A_DAY):
            records += islice(day.records(flight.trip.destination, chance), SHIPMENTS_A_DESTINATION)
    return records


def print_promises(heading: str, groups: dict[str, list[Record]]) -> None:
    print(f"\n{heading} | shipments | promised | achieved | difference")
    for label, records in groups.items():
        if records:
            promised = mean(record.promised for record in records)
            achieved = mean(record.outcomes["planner"].is_on_time for record in records)
            figures = f"{promised:.1%} | {achieved:.1%} | {100 * (achieved - promised):+.1f}"
            print(f"{label} | {len(records):,} | {figures}")


def report(records: list[Record]) -> None:
    bands = {
        f"{low:.0%} to {high:.0%}": [record for record in records if low < record.promised <= high]
        for low, high in pairwise(BANDS)
    }
    print_promises("band", bands | {"all": records})
    days = sorted({record.day for record in records})
    print_promises("day", {str(day): [r for r in records if r.day == day] for day in days})
    print("\nstrategy | on time | mean price")
    for name in records[0].outcomes:
        costs, on_time = zip(*(record.outcomes[name] for record in records), strict=True)
        print(f"{name} | {mean(on_time):.1%} | {mean(costs):.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flights", type=Path)
    parser.add_argument("--january", action="store_true", help="test on January's last week")
    options = parser.parse_args()
    places = flights.read_places(options.flights)
    january = flights.read_flights(options.flights / flights.JANUARY)
    history = [flight.trip for flight in january]
    if options.january:
        history = [trip for trip in history if trip.departure < HELD_OUT_FROM]
        month, days = january, JANUARY_DAYS
    else:
        month, days = flights.read_flights(options.flights / flights.FEBRUARY), FEBRUARY_DAYS
    report(backtest(month, days, places, learn(history, places)))


if __name__ == "__main__":
    main()
