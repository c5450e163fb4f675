"""All that passes between a carrier and the agent."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Protocol

from planning.solvers.control import StoppingRule


class Method(StrEnum):
    TRADING = "trading"  # Prices, then diving and trading among the automatic bidders.
    PAPER = "paper"  # Wang and Kopfer's procedure as published.


class SharingRule(StrEnum):
    PROPORTIONAL = "proportional"
    SHAPLEY = "shapley"


@dataclass(frozen=True, slots=True)
class Offer:
    """What a carrier puts in. It can always keep its own requests, at the transfer price."""

    bidder: str
    requests: frozenset[int]
    transfer_price: float
    vehicles: tuple[int, ...]  # How many of each of its types.
    barred: frozenset[int] = frozenset()  # Of those with whom it does not work.


@dataclass(frozen=True, slots=True)
class Bid:
    """The price for carrying `requests`. With no vehicle type, a subcontractor carries them."""

    bidder: str
    vehicle_type: int | None
    requests: frozenset[int]
    price: float
    vehicles: int = 1


@dataclass(frozen=True, slots=True)
class Prices:
    """The guide price of each request, and the cost of the LP that they come from."""

    values: tuple[float, ...]
    lp_cost: float


@dataclass(frozen=True, slots=True)
class Award:
    """Each request is in exactly one winning bid, or stays with a carrier in `keeping`.

    A carrier in `keeping` does all of its own offer as it would alone, and wins nothing else.
    """

    winners: tuple[Bid, ...]
    keeping: frozenset[str]
    cost: float


@dataclass(frozen=True, slots=True)
class Call:
    """A bidder is asked to plan with `vehicles`, earning `prices` for the `requests` it takes.

    `holding` are those of its own bids that it may like to start from, the likeliest first.
    """

    requests: tuple[int, ...]
    prices: tuple[float, ...]
    vehicles: tuple[int, ...]
    holding: tuple[Bid, ...] = ()


@dataclass(frozen=True, slots=True)
class Answer:
    """The bids that make up a bidder's best plan for a call, and new bids from its other plans."""

    plan: tuple[Bid, ...]
    others: tuple[Bid, ...] = ()


@dataclass(frozen=True, slots=True)
class Cut:
    """A bid that is to lose some of its requests, though not all."""

    bid: Bid
    lost: frozenset[int]


class Bidder(Protocol):
    """Calls may come from any thread, but never two at once."""

    def answer(self, call: Call, stop: StoppingRule) -> Answer:
        """Plan for the most profit at the call's prices."""

    def reprice(self, cuts: tuple[Cut, ...]) -> tuple[Bid | None, ...]:
        """A bid for what is left after each cut, or None where that cannot be driven."""


class Undrivable(Exception):
    """A carrier's vehicles cannot serve all that it has won."""
