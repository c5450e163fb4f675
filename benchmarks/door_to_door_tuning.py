"""Score settings of the delay model on January's last week, having learned from the weeks before.

    python -m benchmarks.door_to_door_tuning FLIGHTS

The score is Brier's, for arriving within each of a few delays. Lower is better.
"""

import argparse
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from planning.door_to_door.engine.delays import Borrowing, Delays, learn
from planning.tables.departures import Departure
from planning.tables.history import TripRow
from planning.tables.places import Places

from . import door_to_door_flights as flights

HELD_OUT_FROM = datetime(2008, 1, 25, 10, tzinfo=UTC)
WITHIN_MINUTES = (0, 15, 30, 60, 120)
LANE_AND_SERVICE_BORROW = ((10, 10), (10, 30), (30, 30), (30, 100), (100, 30), (100, 100))


def brier_score(
    delays: Delays, planned: list[Departure], trips: list[TripRow], places: Places
) -> float:
    first, delay, chance, cancelled = delays.distributions
    numbers = delays.numbers_for(planned, places)
    actual = np.array([_delay_seconds(trip) for trip in trips])
    errors = []
    for minutes in WITHIN_MINUTES:
        promised = (1 - cancelled) * np.add.reduceat(chance * (delay <= 60 * minutes), first[:-1])
        errors.append(promised[numbers] - (actual <= 60 * minutes))
    return float(np.square(errors).mean())


def _delay_seconds(trip: TripRow) -> float:
    if trip.cancelled or trip.actual_arrival is None:
        return np.inf
    return (trip.actual_arrival - trip.arrival).total_seconds()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("flights", type=Path)
    folder = parser.parse_args().flights
    places, january = flights.read_places(folder), flights.read_flights(folder / flights.JANUARY)
    history = [flight.trip for flight in january if flight.trip.departure < HELD_OUT_FROM]
    held_out = [flight for flight in january if flight.trip.departure >= HELD_OUT_FROM]
    planned, trips = [f.as_planned() for f in held_out], [f.trip for f in held_out]
    print("lane borrows | service borrows | score")
    for lane, service in LANE_AND_SERVICE_BORROW:
        delays = learn(history, places, Borrowing(lane=lane, service=service))
        print(lane, service, f"{brier_score(delays, planned, trips, places):.5f}", sep=" | ")


if __name__ == "__main__":
    main()
