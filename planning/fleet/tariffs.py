"""What other firms charge for an order."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from planning.tables.requests import RIDING_RULES, RequestRow
from planning.tables.skills import lacking
from planning.tables.subcontractors import SubcontractorRow


class Quote(NamedTuple):
    price: Decimal
    subcontractor: str  # Empty for the price that the order itself states.


def best_quote(request: RequestRow, km: float, firms: Iterable[SubcontractorRow]) -> Quote | None:
    quotes = [Quote(_price(f, request, km), f.name) for f in firms if _takes(f, request, km)]
    if request.subcontract_price is not None:
        quotes.append(Quote(request.subcontract_price, ""))
    return min(quotes, default=None)


def _takes(firm: SubcontractorRow, request: RequestRow, km: float) -> bool:
    """A tariff promises none of the rules for the ride."""
    return (
        km < float("inf")
        and not any(getattr(request, name) for name in RIDING_RULES)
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
