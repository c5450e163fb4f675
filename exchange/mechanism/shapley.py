"""The Shapley value: what a member adds on joining, averaged over all orders of joining."""

import math
import random
from collections.abc import Callable, Sequence
from itertools import combinations

Worth = Callable[[frozenset[str]], float]

MOST_FOR_EXACT = 6
SAMPLED_GROUPS = 100


def shapley_values(members: Sequence[str], worth: Worth, seed: int = 0) -> dict[str, float]:
    if len(members) <= MOST_FOR_EXACT:
        return {member: _exact_value(member, members, worth) for member in members}
    return _sampled_values(members, worth, random.Random(seed))


def _exact_value(member: str, members: Sequence[str], worth: Worth) -> float:
    others = [other for other in members if other != member]
    return math.fsum(
        (worth(frozenset({*before, member})) - worth(frozenset(before)))
        / (len(members) * math.comb(len(others), size))
        for size in range(len(members))
        for before in combinations(others, size)
    )


def _sampled_values(
    members: Sequence[str], worth: Worth, chance: random.Random
) -> dict[str, float]:
    """Each random order is used in all its rotations, forwards and backwards.

    So everyone joins in each place equally often, and as often before any other as after it. All
    those orders together pass through fewer than size² groups.
    """
    size = len(members)
    rings = [chance.sample(members, size) for _ in range(math.ceil(SAMPLED_GROUPS / size**2))]
    orders = [ring[first:] + ring[:first] for ring in rings for first in range(size)]
    orders += [order[::-1] for order in orders]
    values = dict.fromkeys(members, 0.0)
    for order in orders:
        for place, member in enumerate(order):
            before = frozenset(order[:place])
            values[member] += (worth(before | {member}) - worth(before)) / len(orders)
    return values
