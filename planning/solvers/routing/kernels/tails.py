"""Letting two vehicles swap the rest of their day, which no series of insertions would find."""

from planning.solvers.compiled.compiling import inlined, kernel

from .layout import Model, Solution
from .routes import add_stop, link, next_of, previous_of, remove_request, settle, start_of


@inlined
def _cut(model: Model, solution: Solution, route: int, moment: float) -> int:
    """Detach the stops that end after `moment`, and remove the requests which that would split.

    Return the first of a chain that still leads to the route's end node.
    """
    nodes, start = solution.nodes, start_of(solution, route)
    stop = previous_of(nodes, start + 1)
    while stop != start and nodes[stop].head_earliest_end > moment:
        paired = stop % 2 and model.requests[stop // 2].has_pickup
        if paired and nodes[stop - 1].head_earliest_end <= moment:
            remove_request(model, solution, stop // 2)
        stop = previous_of(nodes, stop)
    first = next_of(nodes, stop)
    link(nodes, stop, start + 1)
    solution.routes[route].touched = True
    return first


@inlined
def _hand_over(solution: Solution, stop: int, giver: int, taker: int) -> None:
    while stop != start_of(solution, giver) + 1:
        following = next_of(solution.nodes, stop)
        add_stop(solution, taker, stop, previous_of(solution.nodes, start_of(solution, taker) + 1))
        solution.routes[giver].stops -= 1
        stop = following


@kernel
def swap_tails(model: Model, solution: Solution, one: int, other: int, moment: float) -> None:
    """Swap what two routes do after `moment`. Loads then aboard, and misfits, are left out."""
    one_tail, other_tail = _cut(model, solution, one, moment), _cut(model, solution, other, moment)
    _hand_over(solution, one_tail, one, other)
    _hand_over(solution, other_tail, other, one)
    settle(model, solution, one)
    settle(model, solution, other)
