"""The cheapest load when terminals are linked only by the trip's cost and the vehicle's room."""

import numpy as np

from planning.solvers.compiled.compiling import entry_point, inlined, kernel

from ..model import Counts, Floats
from .layout import Choice, Trips


@kernel
def add_stop(choice: Choice, terminal: int, room: int) -> None:
    """Fill the terminal's row of `after` from that of `before`, loading at least one there."""
    before, after = choice.before[terminal], choice.after[terminal]
    for used in range(room + 1):
        after[used] = np.inf
    for count in range(1, choice.most[terminal] + 1):
        cost, shifted = choice.costs[terminal, count], after[count:]
        for used in range(room + 1 - count):
            total = before[used] + cost
            shifted[used] = total if total < shifted[used] else shifted[used]


@kernel
def count_at(choice: Choice, terminal: int, room: int) -> int:
    """The count that `add_stop` found best."""
    best, least = 0, np.inf
    for count in range(1, min(choice.most[terminal], room) + 1):
        total = choice.before[terminal, room - count] + choice.costs[terminal, count]
        if total < least:
            best, least = count, total
    return best


@kernel
def load_along_line(trips: Trips, choice: Choice, room: int, load: Counts) -> None:
    """Dynamic programming over the terminals by km. The first stop is credited its km."""
    last, least, previous = -1, 0.0, -1
    for place, terminal in enumerate(trips.by_km):
        start = trips.fixed - trips.per_km * trips.km[terminal]
        for used in range(room + 1):
            choice.before[terminal, used] = start
        for used in range(room + 1 if place else 0):
            stopped = choice.after[previous, used] + trips.per_stop
            choice.before[terminal, used] = min(start, choice.before[previous, used], stopped)
        add_stop(choice, terminal, room)
        total = choice.after[terminal, room] + trips.per_stop + trips.per_km * trips.km[terminal]
        if total < least:
            last, least = place, total
        previous = terminal
    owed = np.inf
    for place in range(last, -1, -1):
        terminal = trips.by_km[place]
        if place == last or choice.after[terminal, room] + trips.per_stop == owed:
            load[terminal] = count_at(choice, terminal, room)
            room -= load[terminal]
            owed = choice.before[terminal, room]
            if owed == trips.fixed - trips.per_km * trips.km[terminal]:
                break


@kernel
def fill_stops(choice: Choice, stops: int, room: int) -> int:
    """A knapsack over exactly these stops. Returns the last, whose `after` holds the costs."""
    previous = -1
    for terminal in range(len(choice.most)):
        if stops >> terminal & 1:
            for used in range(room + 1):
                choice.before[terminal, used] = choice.after[previous, used] if previous >= 0 else 0
            add_stop(choice, terminal, room)
            previous = terminal
    return previous


@kernel
def bound_sets(trips: Trips, choice: Choice, room: int, price: float) -> int:
    """Bound each set of stops by putting a price on room. Returns the most promising."""
    bounds, best = choice.bounds, 0
    bounds[0] = -price * room
    for terminal in range(len(choice.most)):
        least = np.inf
        for count in range(1, choice.most[terminal] + 1):
            least = min(least, choice.costs[terminal, count] + price * count)
        extended = bounds[1 << terminal :]
        for stops in range(1 << terminal):
            extended[stops] = bounds[stops] + least
    for stops in range(len(bounds)):
        bounds[stops] += trips.table[stops]
        if bounds[stops] < bounds[best]:
            best = stops
    return best


@kernel
def load_by_table(trips: Trips, choice: Choice, room: int, load: Counts) -> None:
    """Only sets of stops whose bound beats the best load so far get their knapsack."""
    best, least, first = 0, 0.0, bound_sets(trips, choice, room, 0.0)
    if first > 0:
        costs = choice.after[fill_stops(choice, first, room)]
        if trips.table[first] + costs[room] < least:
            best, least = first, trips.table[first] + costs[room]
        if costs[room] < costs[room - 1] and costs[room - 1] < np.inf:
            bound_sets(trips, choice, room, costs[room - 1] - costs[room])
    for stops in range(1, len(trips.table)):
        if choice.bounds[stops] < least:
            total = trips.table[stops] + choice.after[fill_stops(choice, stops, room), room]
            if total < least:
                best, least = stops, total
    fill_stops(choice, best, room)
    for terminal in range(len(load) - 1, -1, -1):
        if best >> terminal & 1:
            load[terminal] = count_at(choice, terminal, room)
            room -= load[terminal]


@kernel
def cheapest_load(trips: Trips, choice: Choice, capacity: int, load: Counts) -> None:
    waiting = 0
    for terminal in range(len(load)):
        load[terminal] = 0
        waiting += choice.most[terminal]
    if len(trips.table):
        load_by_table(trips, choice, min(capacity, waiting), load)
    else:
        load_along_line(trips, choice, min(capacity, waiting), load)


@inlined
def trip_cost(trips: Trips, load: Counts) -> float:
    stops, count, first, last = 0, 0, np.inf, -np.inf
    for terminal in range(len(load)):
        if load[terminal]:
            stops, count = stops | 1 << terminal, count + 1
            first, last = min(first, trips.km[terminal]), max(last, trips.km[terminal])
    if len(trips.table):
        return trips.table[stops]
    return trips.fixed + trips.per_stop * count + trips.per_km * (last - first) if count else 0.0


@entry_point
def cheapest_loads(
    trips: Trips, choice: Choice, capacity: int, most: Counts, costs: Floats, loads: Counts
) -> None:
    for yard in range(len(loads)):
        for terminal in range(len(choice.most)):
            choice.most[terminal] = most[yard, terminal]
            for count in range(most[yard, terminal] + 1):
                choice.costs[terminal, count] = costs[yard, count, terminal]
        cheapest_load(trips, choice, capacity, loads[yard])
