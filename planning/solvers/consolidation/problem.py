"""A corridor as the solvers see it. Whatever exists has been checked."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import combinations
from typing import Self

SHARE_TOLERANCE = 0.00101  # Three times 33.3% will do.
EVERY_DAY = (0, 1, 2, 3, 4, 5, 6)  # From Monday.
MAX_TERMINALS, MAX_TABLE_TERMINALS = 30, 12
MAX_FREIGHTS, MAX_HORIZON_DAYS, MAX_RELEASE_DAYS, MAX_WINDOW_DAYS = 500, 60, 7, 14
MAX_AMOUNT = 9_999_999

Shares = tuple[tuple[int, float], ...]  # Pairs, since JSON has no numbers for keys.


class BadProblem(ValueError):
    """`part` is the field at fault."""

    def __init__(self, part: str, message: str) -> None:
        super().__init__(message)
        self.part = part


def within(part: str, what: str, value: float, least: int, most: int) -> None:
    if not least <= value <= most:
        raise BadProblem(part, f"{what} must be from {least} to {most:,}, not {value}.")


def add_up(part: str, what: str, shares: Mapping[str, float] | Mapping[int, float]) -> None:
    for key, share in shares.items():
        if not share >= 0:
            raise BadProblem(part, f"Among the {what}, the share of {key} must not be negative.")
    if not abs((total := sum(shares.values())) - 1) <= SHARE_TOLERANCE:
        raise BadProblem(part, f"The shares of the {what} add up to {100 * total:g}%, not 100%.")


def some_days(part: str, weekdays: tuple[int, ...]) -> None:
    if not weekdays or not set(weekdays) <= set(range(7)):
        raise BadProblem(part, f"Choose at least one weekday for the {part.replace('_', ' ')}.")


class Method(StrEnum):
    LEARNED = "adp"
    EXACT = "exact"
    PAPER = "paper"
    MYOPIC = "myopic"


class TooLarge(Exception):
    """The method declines this problem, and the message names one that will do."""


@dataclass(frozen=True, slots=True)
class Terminal:
    name: str
    share: float
    truck_cost: float
    km: float = 0

    def __post_init__(self) -> None:
        within("terminals", f"The truck price of {self.name}", self.truck_cost, 0, MAX_AMOUNT)
        within("terminals", f"The km of {self.name}", self.km, 0, MAX_AMOUNT)


@dataclass(frozen=True, slots=True)
class TripModel:
    """`per_km` is paid between the first stop and the last."""

    fixed: float = 0
    per_stop: float = 0
    per_km: float = 0

    def __post_init__(self) -> None:
        for name in ("fixed", "per_stop", "per_km"):
            within(name, f"The trip cost {name}", getattr(self, name), 0, MAX_AMOUNT)


@dataclass(frozen=True, slots=True)
class TripCost:
    destinations: tuple[str, ...]
    cost: float

    def __post_init__(self) -> None:
        if not self.destinations:
            raise BadProblem("trip_costs", "A trip cost names no terminal.")
        within("trip_costs", f"The cost of {_trip(self.destinations)}", self.cost, 0, MAX_AMOUNT)


@dataclass(frozen=True, slots=True)
class Arrivals:
    """The share of each number. Freights are booked on `weekdays` only."""

    freights_per_day: Shares
    release_days: Shares
    window_days: Shares
    weekdays: tuple[int, ...] = EVERY_DAY

    @classmethod
    def of(
        cls,
        freights_per_day: Mapping[int, float],
        release_days: Mapping[int, float],
        window_days: Mapping[int, float],
        weekdays: Iterable[int] = EVERY_DAY,
    ) -> Self:
        parts = freights_per_day, release_days, window_days
        counts, releases, windows = (tuple(sorted(part.items())) for part in parts)
        return cls(counts, releases, windows, tuple(sorted(set(weekdays))))

    def __post_init__(self) -> None:
        for part, what, most in (
            ("freights_per_day", "containers a day", MAX_FREIGHTS),
            ("release_days", "days until ready", MAX_RELEASE_DAYS),
            ("window_days", "days to wait", MAX_WINDOW_DAYS),
        ):
            for number, _ in getattr(self, part):
                within(part, f"The number of {what}", number, 0, most)
            add_up(part, what, dict(getattr(self, part)))
        some_days("booking_days", self.weekdays)


@dataclass(frozen=True, slots=True)
class Freight:
    """It may leave from `release_days` on, and then for `window_days` more."""

    destination: str
    release_days: int
    window_days: int
    count: int = 1

    def __post_init__(self) -> None:
        limits = {"release_days": MAX_RELEASE_DAYS, "window_days": MAX_WINDOW_DAYS, "count": 9999}
        for name, most in limits.items():
            what = f"The {name} of freight for {self.destination}"
            within("freights", what, getattr(self, name), 0, most)


@dataclass(frozen=True, slots=True)
class Problem:
    terminals: tuple[Terminal, ...]
    capacity: int
    arrivals: Arrivals
    trip_model: TripModel = field(default_factory=TripModel)
    trip_costs: tuple[TripCost, ...] = ()  # If there are any, they replace the model.
    sailing_days: tuple[int, ...] = EVERY_DAY
    horizon_days: int | None = None  # None: week after week, without end.
    freights: tuple[Freight, ...] = ()  # Known on the first day, which is a Monday.

    def __post_init__(self) -> None:
        within("terminals", "The number of terminals", len(self.terminals), 1, MAX_TERMINALS)
        within("capacity", "The capacity", self.capacity, 1, MAX_FREIGHTS)
        if self.horizon_days is not None:
            within("horizon_days", "The horizon", self.horizon_days, 1, MAX_HORIZON_DAYS)
        if twice := [name for name, count in Counter(self.names).items() if count > 1]:
            raise BadProblem("terminals", f"The terminal {twice[0]} is there twice.")
        add_up("terminals", "terminals", {t.name: t.share for t in self.terminals})
        some_days("sailing_days", self.sailing_days)
        self._require_known("freights", (freight.destination for freight in self.freights))
        if self.trip_costs:
            self._check_table()

    @property
    def names(self) -> list[str]:
        return [terminal.name for terminal in self.terminals]

    def trip_cost(self, stops: Iterable[str]) -> float:
        if not (names := set(stops)):
            return 0.0
        if self.trip_costs:
            return next(trip.cost for trip in self.trip_costs if set(trip.destinations) == names)
        km, rates = [t.km for t in self.terminals if t.name in names], self.trip_model
        return rates.fixed + rates.per_stop * len(km) + rates.per_km * (max(km) - min(km))

    def _require_known(self, part: str, names: Iterable[str]) -> None:
        if unknown := set(names).difference(self.names):
            raise BadProblem(part, f"{min(unknown)} is not one of the corridor's terminals.")

    def _check_table(self) -> None:
        part, names = "trip_costs", self.names
        within(part, "With a table, the number of terminals", len(names), 1, MAX_TABLE_TERMINALS)
        listed = Counter(frozenset(trip.destinations) for trip in self.trip_costs)
        self._require_known(part, frozenset().union(*listed))
        for size in range(1, len(names) + 1):
            for stops in combinations(names, size):
                if (count := listed[frozenset(stops)]) != 1:
                    fault = "is there twice" if count else "is missing"
                    raise BadProblem(part, f"The cost of {_trip(stops)} {fault}.")


def _trip(stops: Iterable[str]) -> str:
    return f"a trip to {' + '.join(stops)}"
