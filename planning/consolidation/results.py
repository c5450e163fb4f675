"""What a corridor's runs store. No Django."""

from dataclasses import dataclass
from enum import StrEnum

from planning.solvers.consolidation.problem import Method
from planning.solvers.consolidation.stored import Array, Checkpoint, Estimate

METHOD_NAMES = {
    Method.LEARNED: "Trained policy",
    Method.EXACT: "Exact policy",
    Method.PAPER: "Published method",
    Method.MYOPIC: "Simple rule",
}


@dataclass(frozen=True, slots=True)
class Record:
    """How a policy did in a mean week of the simulated futures."""

    method: Method
    cost: Estimate
    saving: Estimate  # Over the simple rule, future by future.
    fill: float
    stops_a_sailing: float
    trucked: float

    @property
    def name(self) -> str:
        return METHOD_NAMES[self.method]


@dataclass(frozen=True, slots=True)
class Policy:
    record: Record
    rivals: tuple[Record, ...]  # The simple rule first.
    is_recommended: bool
    weeks: int  # How many were simulated for each.
    curve: tuple[Checkpoint, ...]
    simple_level: float  # The simple rule's cost on the futures of the curve.
    weights: tuple[Array, ...]

    @property
    def saved_share(self) -> float:
        usual = self.rivals[0].cost.mean
        return self.record.saving.mean / usual if usual else 0.0


class Way(StrEnum):
    LOAD = "load"
    TRUCK = "truck"
    HOLD = "hold"


@dataclass(frozen=True, slots=True)
class Entry:
    reference: str
    terminal: str
    way: Way
    advised: Way
    is_overdue: bool


@dataclass(frozen=True, slots=True)
class Costs:
    trip: float
    trucks: float
    later: float  # Expected, against the advised list. 0 under the simple rule.

    @property
    def today(self) -> float:
        return self.trip + self.trucks

    @property
    def in_all(self) -> float:
        return self.today + self.later


@dataclass(frozen=True, slots=True)
class LoadList:
    entries: tuple[Entry, ...]  # In the order of the day's containers.
    costs: Costs
    advised_costs: Costs
    simple_costs: Costs
    why_simple: str  # Empty if a policy made the list.

    def going(self, way: Way) -> list[Entry]:
        return [entry for entry in self.entries if entry.way == way]

    @property
    def stops(self) -> set[str]:
        return {entry.terminal for entry in self.going(Way.LOAD)}

    @property
    def moved(self) -> list[Entry]:
        return [entry for entry in self.entries if entry.way != entry.advised]

    @property
    def saving(self) -> float:
        return self.simple_costs.in_all - self.costs.in_all
