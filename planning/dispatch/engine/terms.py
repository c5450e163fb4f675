"""What a carrier aims for, and what being late and subcontracting cost it."""

from dataclasses import dataclass
from decimal import Decimal

from planning.solvers.dispatch.problem import Policy, Search, Strategy
from planning.solvers.routing.problem import LatePenalty
from planning.tables.subcontractors import SubcontractorRow


@dataclass(frozen=True, slots=True, kw_only=True)
class Terms:
    target: float
    corridor: float
    window_hours: int
    late_cost: Decimal
    late_minutes: int  # After so long, a late stop costs all of `late_cost`.
    strategy: Strategy
    search: Search
    subcontractors: tuple[SubcontractorRow, ...]

    @property
    def penalty(self) -> LatePenalty:
        return LatePenalty(float(self.late_cost), 60 * self.late_minutes)

    def policy(self, tariff_level: float = 1.0) -> Policy:
        return Policy(
            window=3600 * self.window_hours,
            target=self.target,
            corridor=self.corridor,
            strategy=self.strategy,
            search=self.search,
            tariff_level=tariff_level,
        )
