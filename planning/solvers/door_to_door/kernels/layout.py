"""The arrays that the kernels work on.

A move is a way to leave a place: a departure, a partner's offer, or recovery. Moves are numbered in
order of time, so each depends only on later ones, and mostly on those nearby in memory. Every
place's last move is its recovery, which never closes.

Freight that is ready at a place stands at a slot: the number of the first move there that it has
not missed. It can thus make a move of that place exactly if `slot <= move`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.records import Records, record

from ..problem import Distributions, Flags, Floats, Integers

NONE = -1
NEVER = 2**40  # Seconds: later than any date.

DEPARTURE, OFFER, RECOVERY = range(3)
MOVE = record(
    kind=int,
    source=int,  # The number of the departure, or of the partner's profile.
    place=int,
    time=int,  # The last moment to make it.
    price=float,
    co2=float,
    on_time=float,  # Of an offer.
    # Of a departure.
    destination=int,
    arrives=int,
    distribution=int,
)
# What to expect from a move to the end of the journey.
OUTLOOK = record(cost=float, on_time=float, co2=float, hours_late=float)
# The paper's rule, or where `alpha` is NaN, the least expected cost with lateness priced in.
RULE = record(alpha=float, late_cost=float, cost_per_hour_late=float)

# A counted move enters the sums that normalise the paper's rule, but cannot be chosen.
CLOSED, COUNTED, OPEN = range(3)


class Timetable(NamedTuple):
    moves: Records
    by_place: Integers  # The moves' numbers, sorted by place.
    times: Integers  # Of the moves in `by_place`.
    first: Integers  # Where each place's moves begin in `by_place`, and where the last ones end.
    handling: Integers
    distributions: Distributions
    destination: int


class Index(NamedTuple):
    """By place and step of time: where its first move from then on is in `Timetable.by_place`."""

    position: NDArray[np.int32]
    start: int
    shift: int  # A step has two to the power of this many seconds.


class Links(NamedTuple):
    """Where each departure leads: to `slot[n]` with `chance[n]`, for n from `first[move]` on.

    A departure to the destination has no links, because the journey ends there.
    """

    first: Integers
    slot: NDArray[np.int32]
    chance: Floats
    if_cancelled: Integers  # By move: the slot just after it leaves.
    can_deliver: Flags  # By move: with luck, the destination is reached without recovery.


class Strategy(NamedTuple):
    """At each slot, take the open move of lowest rank. The place's rule decides among equals."""

    rules: Records  # By place.
    standing: NDArray[np.int8]  # By move.
    rank: Integers  # By move.


class Plan(NamedTuple):
    outlook: Records  # By move.
    choice: Integers  # By slot.


TALLY = record(contenders=int, offers=int, cost=float, on_time=float)


class Menus(NamedTuple):
    """What each place has to choose from, at the time that a scan has come to.

    A place's entries in both lists begin where its moves do in `Timetable.by_place`. Its tally has
    their counts, and the sums over all its departures so far.
    """

    contenders: Integers  # Those of its own moves that may yet be the best.
    offers: Integers  # One for each partner.
    tally: Records
