"""Plan weeks of shipments in hourly batches, each on the room that earlier ones have left.

python -m benchmarks.express_rolling CASES FLIGHTS

The timetable is six weeks of the real flights of the airlines in the case `week`, with its made-up
capacities. Each shipment is drawn from that case, and moved to a day of the six weeks.
"""

import argparse
import random
import resource
import time
from bisect import bisect_left
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from pathlib import Path

from config.cli.solve.common import read_table
from config.cli.solve.express import read_shipments
from planning.express.batch import Movement, Settings, Shipment
from planning.express.engine.history import learn
from planning.express.engine.planning import plan_batch, warm_up
from planning.solvers.control import StoppingRule
from planning.tables.places import Places
from planning.tables.timetable import TIMETABLE

from . import door_to_door_flights as flights

START, DAYS = datetime(2008, 1, 2, tzinfo=UTC), 42
HOUR = timedelta(hours=1)


def read_movements(week: Path, folder: Path, places: Places) -> list[Movement]:
    """In order of departure. A service's first two letters are its airline."""
    rows = read_table(TIMETABLE, week / "timetable.csv", places)
    capacities, movements = {row.service[:2]: row.capacity_kg for row in rows}, []
    for month in (flights.JANUARY, flights.FEBRUARY):
        for flight in flights.read_flights(folder / month):
            if capacity := capacities.get(flight.trip.service[:2]):
                planned = flight.as_planned()
                departure = planned._replace(row=replace(planned.row, capacity_kg=capacity))
                movements.append(Movement(departure, departure.departs))
    return sorted(movements, key=lambda movement: movement.scheduled)


def draw_batches(week: Path, places: Places, count: int) -> list[list[Shipment]]:
    """By the hour in which they become ready."""
    draw, batches = random.Random(0), defaultdict(list)
    models = draw.choices(read_shipments(week / "requests.csv", places), k=count)
    for number, model in enumerate(models):
        shift = timedelta(days=draw.randrange(DAYS) - (model.ready - START).days)
        ready, due = model.ready + shift, model.due and model.due + shift
        moved = replace(model, reference=str(number), ready=ready, due=due)
        batches[(ready - START) // HOUR].append(moved)
    return [batches[hour] for hour in sorted(batches)]


def plan_all(
    batches: list[list[Shipment]], movements: list[Movement], places: Places, stop: StoppingRule
) -> None:
    """Prints the totals so far after each quarter of the batches."""
    history, departures = learn((), (), places), [movement.scheduled for movement in movements]
    numbers = {
        (m.departure.row.service, m.departure.row.origin, m.scheduled): number
        for number, m in enumerate(movements)
    }
    carried: dict[int, Decimal] = defaultdict(Decimal)
    totals, slowest, started = Counter[str](), 0.0, time.perf_counter()
    for done, batch in enumerate(batches, 1):
        first = bisect_left(departures, min(shipment.ready for shipment in batch))
        last = bisect_left(departures, max(shipment.due for shipment in batch if shipment.due))
        before = time.perf_counter()
        plan = plan_batch(batch, movements[first:last], places, history, Settings(), stop)
        slowest = max(slowest, time.perf_counter() - before)
        booked = [numbers[used.service, used.origin, used.scheduled] for used in plan.movements]
        weights = {shipment.reference: shipment.weight_kg for shipment in batch}
        for routed in plan.routed:
            for leg in routed.legs:
                carried[booked[leg]] += weights[routed.reference]
        for number in booked:
            assert carried[number] <= (movements[number].departure.row.capacity_kg or 0)
            movements[number] = replace(movements[number], booked_kg=carried[number])
        totals.update(shipments=len(batch), unserved=len(plan.unserved))
        if 4 * done // len(batches) > 4 * (done - 1) // len(batches):
            seconds = time.perf_counter() - started
            print(
                f"{done} batches, {totals['shipments']} shipments, {totals['unserved']} unserved: "
                f"{seconds:.1f} s, slowest batch {slowest:.2f} s",
                flush=True,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help="holds the case `week`")
    parser.add_argument("flights", type=Path)
    parser.add_argument("--shipments", type=int, default=200_000)
    parser.add_argument("--iterations", type=int, default=100, help="for each batch")
    options = parser.parse_args()
    week, places = options.cases / "week", flights.read_places(options.flights)
    movements = read_movements(week, options.flights, places)
    batches = draw_batches(week, places, options.shipments)
    warm_up()
    plan_all(batches, movements, places, StoppingRule(iterations=options.iterations))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{len(movements)} flights, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
