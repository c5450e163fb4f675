"""Which requests an iteration tries to insert, and in what order. The queue is `work.ranking`."""

from planning.solvers.compiled.chance import below, uniform
from planning.solvers.compiled.compiling import inlined

from .layout import NONE, Model, Settings, Solution, Workspace
from .ranking import rank
from .routes import left_out_at
from .ruin import any_stop, remoteness

RANDOM_ORDER_RATE = 0.35
HARDEST_FIRST_RATE = 0.3
URGENT_FIRST_RATE = 0.5  # Where there are priorities, and something is unserved.
REQUIRED_FIRST_RATE = 0.8  # Not always: an optional stop may be what opens the way to another.


@inlined
def queue_requests(
    model: Model, before: Solution, solution: Solution, centre: int, retries: int, work: Workspace
) -> int:
    """Queue every request removed since `before`, and return the queue's length.

    Of those that were out already, `retries` near the stop `centre` are queued too.
    """
    queue, random, nodes = work.ranking, work.random, solution.nodes
    length = 0
    for position in range(before.tally[0].left_out):
        request = left_out_at(before, position)
        distance = remoteness(
            model, nodes[centre], nodes[any_stop(model, solution, request, random)]
        )
        # The noise gives every request its turn, also among many at one place.
        key = (distance + 1e-9) * uniform(random) / model.requests[request].urgency
        length = rank(queue, length, retries, request, key)
    for position in range(solution.tally[0].left_out):
        request = left_out_at(solution, position)
        if before.route_of[request] != NONE:
            queue[length].item = request
            length += 1
    return length


@inlined
def order_queue(
    model: Model, length: int, lacks_priority: bool, settings: Settings, work: Workspace
) -> None:
    """Sort by a rule picked at random: each one suits some ruins, and none suits all."""
    queue, random = work.ranking, work.random
    shuffled, order = uniform(random) < RANDOM_ORDER_RATE, below(random, len(model.orders))
    hardest_first = settings.penalty_step > 0 and uniform(random) < HARDEST_FIRST_RATE
    required_first = uniform(random) < REQUIRED_FIRST_RATE
    urgent_first = lacks_priority and uniform(random) < URGENT_FIRST_RATE
    for position in range(length):
        request = queue[position].item
        key = uniform(random) if shuffled else model.orders[order, request]
        if hardest_first:
            key = (1 + key) / (2 + 2 * work.penalty[request] / settings.temperature)
        if required_first and model.requests[request].required:
            key -= 1
        if urgent_first:
            key -= 2 * model.requests[request].priority
        rank(queue, position, length, request, key)
