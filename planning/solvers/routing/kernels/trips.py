"""Which positions are worth a try, on routes that call at docks.

A call is left in one piece, and a vehicle goes back to its own depot only between two trips. So a
request that loads there has one position a trip for its pickup, however many load with it.
"""

import numpy as np

from planning.solvers.compiled.compiling import inlined
from planning.solvers.compiled.records import Record, Records

from .layout import FIELD, Model


@inlined
def is_within_call(node: Record, following: Record) -> bool:
    return bool(
        (node.bulk != FIELD) & (node.bulk == following.bulk) & (node.place == following.place)
    )


@inlined
def is_at_base(model: Model, stop: Record, base: Record) -> bool:
    """Whether it is a bulk stop where a route starts or ends. Two places may share a spot."""
    return bool(stop.bulk != FIELD and model.legs_from[stop.place, base.place].distance == 0)


@inlined
def first_position(nodes: Records, index: int, at_base: bool, is_thorough: bool) -> int:
    """The first node from `index` on after which a stop is worth a try."""
    if is_thorough or not (at_base or nodes[index].bulk != FIELD):
        return index
    return int(np.int64(nodes[index].turn))


@inlined
def could_load_with(pickup: Record, following: Record) -> bool:
    """Whether the pickup would do as well after `following`, and so need not ride past it."""
    if not is_within_call(pickup, following):
        return False
    is_ready_sooner = pickup.service > 0 and pickup.earliest < following.earliest
    return not (is_ready_sooner or pickup.latest < following.latest)
