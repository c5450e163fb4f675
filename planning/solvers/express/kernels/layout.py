"""The arrays that the search of the timetable works on."""

from typing import NamedTuple

from planning.solvers.compiled.records import Records, record

from ..problem import Floats, Integers, Routes

ANYWHERE = -2


class Guide(NamedTuple):
    """What the timetable implies, worked out once."""

    start: Integers  # By shipment: the first movement that it has not missed.
    onward: Integers  # By movement: the first from its destination that its freight can catch.
    target: Integers  # By shipment: its destination's row in the two tables below.
    least_hours: Floats  # From leaving a place to reaching the target.
    fewest_legs: Integers


class Tolls(NamedTuple):
    """What a search adds to a route's cost for the room that it takes."""

    prices: Floats  # By movement, for a unit of weight and of volume.
    # A shipment also pays `surcharge[n]` on `movement[n]`, for n from `first[shipment]` on.
    first: Integers
    movement: Integers
    surcharge: Floats


# The start of a route, ending in `movement`. `next` links those that wait for the same departure.
LABEL = record(movement=int, legs=int, spent=float, parent=int, next=int)


class Scratch(NamedTuple):
    """One thread's working memory. Between searches nothing waits and no surcharge is set."""

    labels: Records
    waiting: Integers  # By movement: a label for which it is the first departure in reach.
    spent: Floats  # By place and legs: the least that brings freight there with no more legs.
    label: Integers  # The label that does so.
    successor: Integers  # By place: the only place to go on to, or ANYWHERE.
    surcharge: Floats  # By movement.


class Loading(NamedTuple):
    """A plan, and the room that it leaves."""

    routes: Routes
    costs: Floats
    room: Floats
