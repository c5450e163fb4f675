"""Letting two vehicles swap the rest of their day, which no series of insertions would find."""

from planning.solvers.compiled.compiling import inlined, kernel

from .layout import FIELD, Model, Solution
from .routes import add_stop, link, next_of, previous_of, remove_request, settle, start_of


@inlined
def _set_aside(solution: Solution, route: int, stop: int) -> None:
    """Unlink a bulk stop until its partner's route is known. Meanwhile it leads to itself."""
    nodes = solution.nodes
    link(nodes, previous_of(nodes, stop), next_of(nodes, stop))
    nodes[stop].next = stop
    solution.routes[route].stops -= 1


@inlined
def _cut(model: Model, solution: Solution, route: int, moment: float) -> int:
    """Detach the stops that end after `moment`. A request that this would split goes along with
    its stop in the field, or is removed if it has two.

    Return the first of a chain that still leads to the route's end node.
    """
    nodes, start = solution.nodes, start_of(solution, route)
    stop = previous_of(nodes, start + 1)
    while stop != start and nodes[stop].head_earliest_end > moment:
        paired = stop % 2 and model.requests[stop // 2].has_pickup
        if paired and nodes[stop - 1].head_earliest_end <= moment:
            if nodes[stop].bulk == FIELD and nodes[stop - 1].bulk == FIELD:
                remove_request(model, solution, stop // 2)
            else:
                _set_aside(solution, route, stop - (nodes[stop].bulk == FIELD))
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


@inlined
def _bring_back(solution: Solution, route: int) -> None:
    """What was set aside loads at the last call at its place, and unloads at the route's end."""
    nodes, start = solution.nodes, start_of(solution, route)
    stop = next_of(nodes, start)
    while stop != start + 1:
        partner = stop ^ 1
        if nodes[partner].bulk != FIELD and next_of(nodes, partner) == partner:
            after = previous_of(nodes, stop if stop % 2 else start + 1)
            while stop % 2 and after != start and nodes[after].place != nodes[partner].place:
                after = previous_of(nodes, after)
            add_stop(solution, route, partner, after)
        stop = next_of(nodes, stop)


@kernel
def swap_tails(
    model: Model, solution: Solution, routes: tuple[int, int], moments: tuple[float, float]
) -> None:
    """Swap what two routes do after their moments. Misfits are left out."""
    one, other = routes
    one_tail = _cut(model, solution, one, moments[0])
    other_tail = _cut(model, solution, other, moments[1])
    _hand_over(solution, one_tail, one, other)
    _hand_over(solution, other_tail, other, one)
    for route in routes:
        _bring_back(solution, route)
    for route in routes:
        settle(model, solution, route)
