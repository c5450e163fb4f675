"""Time the door-to-door planner on all US domestic flights, with delays learned from January.

python -m benchmarks.door_to_door FLIGHTS
"""

import argparse
import gc
import time
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from statistics import median

from planning.door_to_door.engine import advising
from planning.door_to_door.engine.delays import learn
from planning.door_to_door.engine.network import Network
from planning.door_to_door.queries import Query

from . import door_to_door_flights as flights

START = datetime(2008, 2, 4, 10, tzinfo=UTC)
DAYS = (1, 3, 9)
# From a hub, with some 1,100 options, and between places of ever less traffic.
JOURNEYS = (("ATL", "SEA"), ("BOS", "SAN"), ("SAN", "ANC"), ("BTV", "TUS"), ("FAR", "SJU"))


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def summary(timings: list[float]) -> str:
    return f"{median(timings):.3f} ({max(timings):.3f})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flights", type=Path)
    folder = parser.parse_args().flights
    places = flights.read_places(folder)
    history = [flight.trip for flight in flights.read_flights(folder / flights.JANUARY)]
    february = flights.read_flights(folder / flights.FEBRUARY)
    print(f"kernels ready in {seconds(advising.warm_up):.1f} s")
    started = time.perf_counter()
    delays = learn(history, places)
    print(f"learned from {len(history):,} trips in {time.perf_counter() - started:.1f} s")

    queries = [Query(*ends, START, START + timedelta(days=1), 100) for ends in JOURNEYS]
    print("seconds: median (slowest)\ndays | departures | network | options | full advice")
    for days in DAYS:
        window = flights.leaving(february, START, START + timedelta(days))
        dated = [flight.as_planned() for flight in window]
        gc.freeze()  # Or the collector's walks over the whole data set would be timed too.
        build = partial(Network, places, dated, delays, flights.POLICY, {}, flights.RECOVERY_COST)
        network = build()
        timings = (
            [seconds(build) for _ in range(3)],
            [seconds(partial(advising.options, network, query)) for query in queries],
            [seconds(partial(advising.advise, network, query)) for query in queries],
        )
        print(days, f"{len(dated):,}", *map(summary, timings), sep=" | ")


if __name__ == "__main__":
    main()
