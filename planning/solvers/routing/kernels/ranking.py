"""Sorting in place, for the short lists that an iteration needs."""

from planning.solvers.compiled.compiling import inlined
from planning.solvers.compiled.records import Records


@inlined
def rank(ranking: Records, length: int, limit: int, item: int, key: float) -> int:
    """Add an item to a list that keeps its `limit` lowest keys in order. Return the new length."""
    if length == limit:
        if key >= ranking[length - 1].key:
            return length
        length -= 1
    position = length
    while position and ranking[position - 1].key > key:
        ranking[position] = ranking[position - 1]
        position -= 1
    ranking[position].item, ranking[position].key = item, key
    return length + 1
