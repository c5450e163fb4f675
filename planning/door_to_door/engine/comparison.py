"""The planner against the local strategy, as in tables 5 and 6 of Berger and Schröder."""

from collections.abc import Iterator

from planning.solvers.door_to_door.simulation import Journeys, Simulator
from planning.solvers.door_to_door.solving import first_move, follow_ranks
from planning.solvers.door_to_door.strategies import LocalView, alpha_everywhere, planner

from ..advice import Simulated
from .inquiry import Inquiry

JOURNEYS = 1000
ALPHAS = (0.0, 0.25, 0.5, 0.75, 1.0)


def compare_strategies(inquiry: Inquiry, seed: int) -> Iterator[Simulated]:
    graph = inquiry.graph
    simulator, local_view = Simulator(graph, inquiry.due), LocalView(graph)
    for alpha in (None, *ALPHAS):
        rules = inquiry.network.rules if alpha is None else alpha_everywhere(graph, alpha)
        _, plan, chosen = inquiry.decide(planner(graph, rules))
        yield _summary("planner", alpha, simulator.run(plan, chosen, JOURNEYS, seed))
        local = local_view.strategy(rules)
        plan = follow_ranks(graph, local)
        chosen = first_move(graph, local, plan, inquiry.origin, inquiry.ready, inquiry.due)
        yield _summary("local", alpha, simulator.run(plan, chosen, JOURNEYS, seed))


def _summary(strategy: str, alpha: float | None, journeys: Journeys) -> Simulated:
    cost, on_time = journeys
    figures = cost.mean(), cost.std(), on_time.mean(), on_time.std()
    return Simulated(strategy, alpha, *map(float, figures))
