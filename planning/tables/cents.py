"""Money in whole cents."""

import math
from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal
from typing import TypeVar, overload

CENT = Decimal("0.01")
Key = TypeVar("Key")


def to_cents(amount: Decimal | float) -> int:
    return int((Decimal(str(amount)) * 100).to_integral_value(ROUND_HALF_UP))


@overload
def from_cents(cents: int) -> Decimal: ...
@overload
def from_cents(cents: int | None) -> Decimal | None: ...
def from_cents(cents: int | None) -> Decimal | None:
    return None if cents is None else cents * CENT


def shares(total: int, weights: Mapping[Key, float]) -> dict[Key, int]:
    """They add up to the total. What is left over goes to the largest remainders."""
    ratios = {key: max(weight, 0).as_integer_ratio() for key, weight in weights.items()}
    common = math.lcm(*(below for _, below in ratios.values()))
    exact = {key: above * (common // below) for key, (above, below) in ratios.items()}
    if not any(exact.values()):
        exact = dict.fromkeys(exact, 1)
    whole = sum(exact.values())
    parts = {key: divmod(total * weight, whole) for key, weight in exact.items()}
    left = total - sum(part for part, _ in parts.values())
    lucky = set(sorted(parts, key=lambda key: -parts[key][1])[:left])
    return {key: part + (key in lucky) for key, (part, _) in parts.items()}
