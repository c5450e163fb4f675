"""What a carrier aims for, and what being late and subcontracting cost it."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from planning.solvers.dispatch.problem import Policy, Search, Strategy
from planning.solvers.routing.problem import LatePenalty
from planning.tables.requests import RequestRow
from planning.tables.skills import lacking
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


class Quote(NamedTuple):
    price: Decimal
    subcontractor: str  # Empty for the price that the request itself states.


def best_quote(request: RequestRow, km: float, firms: Iterable[SubcontractorRow]) -> Quote | None:
    quotes = [Quote(_price(f, request, km), f.name) for f in firms if _takes(f, request, km)]
    if request.subcontract_price is not None:
        quotes.append(Quote(request.subcontract_price, ""))
    return min(quotes, default=None)


def _takes(firm: SubcontractorRow, request: RequestRow, km: float) -> bool:
    return (
        km < float("inf")
        and (firm.max_km is None or km <= firm.max_km)
        and (firm.capacity_kg is None or (request.weight_kg or 0) <= firm.capacity_kg)
        and not lacking(request.skills, firm.skills)
    )


def _price(firm: SubcontractorRow, request: RequestRow, km: float) -> Decimal:
    price = (
        (firm.base_price or 0)
        + (firm.price_per_km or 0) * Decimal(km)
        + (firm.price_per_kg or 0) * (request.weight_kg or 0)
    )
    return price.quantize(Decimal("0.01"))
