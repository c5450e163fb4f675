"""The planner against the local strategy, as in tables 5 and 6 of Berger and Schröder."""

from collections.abc import Iterator

from planning.solvers.door_to_door.simulation import Simulator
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
        strategies = {"planner": planner(graph, rules), "local": local_view.strategy(rules)}
        for name, strategy in strategies.items():
            _, plan, chosen = inquiry.decide(strategy)
            cost, on_time = simulator.run(plan, chosen, JOURNEYS, seed)
            figures = cost.mean(), cost.std(), on_time.mean(), on_time.std()
            yield Simulated(name, alpha, *map(float, figures))
