"""The load with the least cost today plus the network's estimate for later.

The network links the terminals. Around a given load, though, the effect of changing one terminal
alone is known exactly, and `cheapest_load` finds the best combination of such changes.
"""

from planning.solvers.compiled.compiling import entry_point, kernel

from ..model import Counts, Floats
from .layout import Choice, Options, Trips, Weights
from .loading import cheapest_load, trip_cost
from .valuing import cost_changes, list_options, total_cost

MAX_ROUNDS = 16
NOTICEABLE = 1e-6
IRRESISTIBLE = 1e10


@kernel
def price_counts(choice: Choice, alone: Floats, load: Counts, toll: float) -> None:
    """With a toll on each terminal whose count differs from the load's."""
    for terminal in range(len(load)):
        opening = 0.0 if load[terminal] else toll
        for count in range(1, choice.most[terminal] + 1):
            choice.costs[terminal, count] = alone[terminal, count] - alone[terminal, 0] + opening
        choice.costs[terminal, load[terminal]] -= toll


@kernel
def adopt(weights: Weights, options: Options, most: Counts, load: Counts) -> None:
    """Make the trial the load, straight after its `total_cost`."""
    for terminal in range(len(load)):
        load[terminal] = options.trial[terminal]
    cost_changes(weights, options, most, load)


@kernel
def descend(
    trips: Trips, choice: Choice, weights: Weights, options: Options, capacity: int, load: Counts
) -> float:
    """When changes fail together, a toll on each makes the next trial a smaller step."""
    trial, alone = options.trial, options.alone
    least, toll = total_cost(trips, weights, options, load), 0.0
    cost_changes(weights, options, choice.most, load)
    for _ in range(MAX_ROUNDS):
        price_counts(choice, alone, load, toll)
        cheapest_load(trips, choice, capacity, trial)
        changes, hoped = 0, trip_cost(trips, load) - trip_cost(trips, trial)
        for terminal in range(len(load)):
            changes += trial[terminal] != load[terminal]
            hoped += alone[terminal, load[terminal]] - alone[terminal, trial[terminal]]
        if hoped < NOTICEABLE:
            break
        cost = total_cost(trips, weights, options, trial)
        if cost < least:
            least, toll = cost, 0.0
            adopt(weights, options, choice.most, load)
        else:
            toll = hoped / changes + NOTICEABLE
    return least


@kernel
def flip_stops(
    trips: Trips,
    choice: Choice,
    weights: Weights,
    options: Options,
    capacity: int,
    load: Counts,
    least: float,
) -> float:
    """Force each stop in or out, which finds changes that pay only together."""
    for terminal in range(len(load)):
        if choice.most[terminal]:
            price_counts(choice, options.alone, load, 0.0)
            for count in range(1, choice.most[terminal] + 1):
                choice.costs[terminal, count] += IRRESISTIBLE if load[terminal] else -IRRESISTIBLE
            cheapest_load(trips, choice, capacity, options.trial)
            cost = total_cost(trips, weights, options, options.trial)
            if cost < least:
                least = cost
                adopt(weights, options, choice.most, load)
    return least


@entry_point
def best_loads(
    trips: Trips,
    choice: Choice,
    weights: Weights,
    options: Options,
    capacity: int,
    trucks: Floats,
    is_thorough: bool,
    yards: Counts,
    most: Counts,
    loads: Counts,
    costs: Floats,
) -> None:
    """Improves `loads` in place. `trucks` is the cost of not loading, by terminal and window."""
    for yard in range(len(yards)):
        for terminal in range(len(trucks)):
            limit = choice.most[terminal] = most[yard, terminal]
            list_options(weights, options, terminal, yards[yard, terminal], limit, trucks[terminal])
        load = loads[yard]
        least = descend(trips, choice, weights, options, capacity, load)
        while is_thorough:
            if flip_stops(trips, choice, weights, options, capacity, load, least) == least:
                break
            least = descend(trips, choice, weights, options, capacity, load)
        costs[yard] = least
