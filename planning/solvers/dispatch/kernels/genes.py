"""Plans as genes, and the random changes that breed new ones."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.chance import Random, below, uniform
from planning.solvers.compiled.compiling import inlined
from planning.solvers.routing.kernels.layout import NONE


class Genes(NamedTuple):
    """A vehicle visits the stops of its requests in the one order that all vehicles share."""

    order: NDArray[np.int64]  # Every stop's node, once.
    vehicle: NDArray[np.int64]  # [request]; NONE where it is left to a subcontractor.


@inlined
def cross(
    mother: Genes, father: Genes, child: Genes, taken: NDArray[np.bool_], random: Random
) -> None:
    """Take each next stop from either parent, so that an order which both keep is kept.

    A request goes on the vehicle that it has in the parent who gives its last stop.
    """
    for stop in mother.order:
        taken[stop] = False
    bias, in_mother, in_father = uniform(random), 0, 0
    for position in range(len(child.order)):
        if uniform(random) < bias:
            while taken[mother.order[in_mother]]:
                in_mother += 1
            stop = mother.order[in_mother]
            child.vehicle[stop // 2] = mother.vehicle[stop // 2]
        else:
            while taken[father.order[in_father]]:
                in_father += 1
            stop = father.order[in_father]
            child.vehicle[stop // 2] = father.vehicle[stop // 2]
        child.order[position], taken[stop] = stop, True


@inlined
def mutate(genes: Genes, vehicles: int, random: Random) -> None:
    """Switch a request's mode, shift it to another vehicle, or reverse a part of its route."""
    position, choice = below(random, len(genes.order)), below(random, 3)
    request = genes.order[position] // 2
    own = genes.vehicle[request]
    # Going by another request favours the vehicles that are in use.
    other = genes.vehicle[below(random, len(genes.vehicle))]
    if other in (NONE, own):
        other = below(random, vehicles)
    if choice == 0 or own == NONE:
        genes.vehicle[request] = other if own == NONE else NONE
    elif choice == 1:
        genes.vehicle[request] = other
    else:
        elsewhere = below(random, len(genes.order))
        _reverse(genes, own, min(position, elsewhere), max(position, elsewhere))


@inlined
def _reverse(genes: Genes, vehicle: int, first: int, last: int) -> None:
    order = genes.order
    while first < last:
        if genes.vehicle[order[first] // 2] != vehicle:
            first += 1
        elif genes.vehicle[order[last] // 2] != vehicle:
            last -= 1
        else:
            order[first], order[last] = order[last], order[first]
            first, last = first + 1, last - 1
