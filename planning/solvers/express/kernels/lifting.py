"""Lifted cover inequalities for the room of one movement, after Gu, Nemhauser and Savelsbergh.

A cover is a set of shipments that do not fit together, so one of them stays behind. Lifting gives
each other shipment in turn the coefficient that keeps the inequality true and tight. Throughout,
`lightest[value]` is the least size of any shipments lifted so far whose coefficients add up to
`value` or more.
"""

from typing import NamedTuple

import numpy as np

from planning.solvers.compiled.compiling import entry_point, inlined

from ..problem import Floats, Integers

NO_CUT = -1
# In place of a coefficient that is still to be found.
LEFT_BEHIND, ABOARD = -1, -2


class Knapsack(NamedTuple):
    room: float
    sizes: Floats  # None is more than the room.
    shares: Floats  # How much of each shipment the LP puts aboard.
    lightest: Floats  # A cut's limit has to stay below its length.


@inlined
def include(knapsack: Knapsack, coefficients: Integers, item: int, coefficient: int) -> None:
    lightest, coefficients[item] = knapsack.lightest, coefficient
    for value in range(len(lightest) - 1 if coefficient else 0, 0, -1):
        with_item = knapsack.sizes[item] + lightest[max(0, value - coefficient)]
        lightest[value] = min(lightest[value], with_item)


@inlined
def most_value(knapsack: Knapsack, room: float) -> int:
    value = 0
    while value + 1 < len(knapsack.lightest) and knapsack.lightest[value + 1] <= room:
        value += 1
    return value


@inlined
def find_cover(knapsack: Knapsack, order: Integers, coefficients: Integers) -> tuple[int, float]:
    """A minimal one from the front of `order`, with its whole shipments taken to be aboard.

    Returns how many of its split shipments fit, or NO_CUT, and the room that is left for them.
    """
    count, load = 0, 0.0
    while count < len(order) and load <= knapsack.room:
        load += knapsack.sizes[order[count]]
        count += 1
    limit, room = NO_CUT, knapsack.room
    for position in range(count - 1 if load > room else -1, -1, -1):
        item = order[position]
        if load - knapsack.sizes[item] > knapsack.room:
            load -= knapsack.sizes[item]
        elif knapsack.shares[item] >= 1:
            coefficients[item] = ABOARD
            room -= knapsack.sizes[item]
        else:
            include(knapsack, coefficients, item, 1)
            limit += 1
    return (limit if room >= 0 else NO_CUT), room


@entry_point
def lift_cover(knapsack: Knapsack, order: Integers, coefficients: Integers) -> int:
    """Writes the coefficients. Returns the most that they add up to in any load, or NO_CUT."""
    sizes = knapsack.sizes
    coefficients[:] = LEFT_BEHIND
    knapsack.lightest[:] = np.inf
    knapsack.lightest[0] = 0.0
    limit, room = find_cover(knapsack, order, coefficients)
    if not 0 <= limit < len(knapsack.lightest) - 1:
        return NO_CUT
    for item in order:  # Those lifted early get more, and only these deepen the cut.
        if coefficients[item] == LEFT_BEHIND and knapsack.shares[item] > 0 and sizes[item] <= room:
            include(knapsack, coefficients, item, limit - most_value(knapsack, room - sizes[item]))
    for item in order[::-1]:
        if coefficients[item] == ABOARD:
            room += sizes[item]
            gained = most_value(knapsack, room) - limit
            limit += gained
            if limit >= len(knapsack.lightest) - 1:
                return NO_CUT
            include(knapsack, coefficients, item, gained)
    for item in order:
        if coefficients[item] == LEFT_BEHIND:
            include(knapsack, coefficients, item, limit - most_value(knapsack, room - sizes[item]))
    return limit
