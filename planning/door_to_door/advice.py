"""The door-to-door planner's answer, as it is stored and shown. No Django."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

RECOVERY_NAME = "Recovery service"


class Way(StrEnum):
    DEPARTURE = "departure"
    PARTNER = "partner"  # Handed over. What follows is the partner's business.
    RECOVERY = "recovery"  # Given to a recovery service, and late.


@dataclass(frozen=True, slots=True)
class Move:
    """One decision at `origin`. Its figures are those expected from here to the end."""

    way: Way
    name: str  # Of the service or the partner.
    origin: str
    destination: str | None  # These two for a departure only.
    arrival: datetime | None
    departure: datetime  # For a partner, the latest hand-over at these figures.
    mode: str
    price: float  # Of this move alone.
    expected_cost: float  # Leaves out what lateness costs.
    on_time_probability: float
    co2_kg: float

    def is_same(self, other: "Move | None") -> bool:
        """The same way to go, whatever it was expected to lead to."""
        if other is None or (self.way, self.name, self.origin) != (
            other.way,
            other.name,
            other.origin,
        ):
            return False
        return self.way == Way.RECOVERY or self.departure == other.departure


@dataclass(frozen=True, slots=True)
class Leg:
    move: Move
    miss_probability: float  # That the leg before is too late for it, or that it is cancelled.
    fallback: Move | None  # What to do instead, in the likeliest such case.


@dataclass(frozen=True, slots=True)
class Option:
    """A first move, and how the journey goes on while everything keeps to the timetable."""

    legs: tuple[Leg, ...]
    is_pareto: bool

    @property
    def move(self) -> Move:
        return self.legs[0].move


def rescue(origin: str, ready: datetime, price: float) -> Option:
    move = Move(Way.RECOVERY, RECOVERY_NAME, origin, None, None, ready, "", price, price, 0, 0)
    return Option((Leg(move, 0, None),), is_pareto=True)


@dataclass(frozen=True, slots=True)
class Promise:
    deadline: datetime
    on_time_probability: float  # Of the option that would be chosen for this deadline.
    expected_cost: float
    is_understated: bool = False  # The partners' chances are those for an earlier deadline.


@dataclass(frozen=True, slots=True)
class Simulated:
    """Means and standard deviations over simulated journeys."""

    strategy: str  # "planner" or "local"
    alpha: float | None  # Everywhere in the carrier's network. None: its own policies.
    cost: float
    cost_spread: float
    on_time: float
    on_time_spread: float


@dataclass(frozen=True, slots=True)
class Advice:
    options: tuple[Option, ...]  # By departure.
    chosen: int
    promises: tuple[Promise, ...]
    simulated: tuple[Simulated, ...]
    journeys: int  # Behind each entry of `simulated`.


class NoAdvice(Exception):
    """The query has no answer. The message names the cause, in a dispatcher's words."""
