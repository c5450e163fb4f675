"""The entry point: route by a simple rule, and then search ways and routes together."""

import time
from collections import deque
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from threading import Event

import numpy as np

from planning.solvers.budget import Budget, Portions
from planning.solvers.control import Progress, ProgressCallback, StoppingRule
from planning.solvers.routing import search as routing
from planning.solvers.routing.kernels.layout import NONE
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import Problem, Request, Stop, Travel, VehicleType

from .catalogue import Catalogue
from .chooser import Chooser
from .depots import Group, routed
from .dividing import Choice, Part, divided, joined
from .menu import Obstacle
from .problem import Consignment, Network, Way

# Shares of the budget. The rule of the nearest hubs spends the last on all depots as one.
FIRST_ROUTES, CHOOSING, POLISHING, ACROSS_DEPOTS = 0.08, 0.54, 0.38, 0.25
ROUNDS, POLISHING_HEAT = 4, 0.4
ROUTES_A_PART = 40  # At least.
# A direct trip pays only once others share it. So early on, hubs count as dearer by this share of
# what a consignment costs.
HUB_TOLL, TOLL_LASTS = 0.2, 0.5


@dataclass(frozen=True, slots=True)
class Result:
    ways: list[Way | None]  # By consignment.
    plan: Plan  # Its requests are the legs that the ways name.
    obstacles: dict[int, Obstacle]  # For those with no way.


def solve(
    network: Network,
    stop: StoppingRule,
    *,
    seed: int = 0,
    threads: int = 1,
    nearest_hubs: bool = False,
    on_progress: ProgressCallback | None = None,
) -> Result:
    """With `nearest_hubs`, each consignment keeps to that rule, and only routes are searched."""
    warm_up()
    if not network.consignments:
        return Result([], Plan(), {})
    portions, catalogue = Portions(stop, on_progress), Catalogue(network)
    search = _Search(catalogue, portions, seed, threads)
    best = search.by_the_rule() if nearest_hubs or not catalogue.ways else search.best()
    ways = [None if at == NONE else catalogue.ways[at] for at in best.way_of]
    return Result(ways, catalogue.fleet.as_given(best.plan), catalogue.obstacles(best))


@cache
def warm_up() -> None:
    routing.warm_up()
    travel, request = Travel(np.ones((1, 1)), np.ones((1, 1))), Request(Stop(0), Stop(0))
    network = Network(
        Problem(travel, (request,), (VehicleType(1, 0, 0),)), (Consignment(),), (), ()
    )
    _Search(Catalogue(network), Portions(StoppingRule(iterations=20), None), 0, 1).best()


class _Search:
    def __init__(self, catalogue: Catalogue, portions: Portions, seed: int, threads: int) -> None:
        self._catalogue, self._portions = catalogue, portions
        self._seed, self._seeds, self._threads = seed, np.random.SeedSequence(seed % 2**64), threads
        self._shown = Progress(0.0)

    def by_the_rule(self) -> Choice:
        catalogue, choice = self._catalogue, self._catalogue.by_nearest_hubs()
        choice = self._routed(choice, catalogue.by_depot(choice), 1 - ACROSS_DEPOTS)
        choice = self._routed(choice, catalogue.as_one_group(choice), ACROSS_DEPOTS, POLISHING_HEAT)
        return catalogue.made_whole(choice)

    def best(self) -> Choice:
        """One cooling in rounds. After each, the routing search improves each depot's routes."""
        catalogue, choice = self._catalogue, self._catalogue.by_nearest_hubs()
        choice = catalogue.made_whole(
            self._routed(choice, catalogue.by_depot(choice), FIRST_ROUTES)
        )
        found = [self._judged(choice)]
        for span in pairwise(np.linspace(0, 1, ROUNDS + 1).tolist()):
            if self._portions.is_used_up:
                break
            typical = (self._shown.best_cost or 0) / len(choice.way_of)
            toll = HUB_TOLL * typical * max(0, 1 - span[0] / TOLL_LASTS)
            choice = self._chosen(catalogue.as_part(choice, toll), span)
            choice = self._routed(
                choice, catalogue.by_depot(choice), POLISHING / ROUNDS, POLISHING_HEAT
            )
            found.append(self._judged(choice))
        return min(found, key=lambda pair: pair[0])[1]

    def _judged(self, choice: Choice) -> tuple[float, Choice]:
        cost = self._catalogue.cost_of(choice)
        self._shown = Progress(0.0, cost, int(np.count_nonzero(choice.way_of == NONE)))
        return cost + self._catalogue.penalties_of(choice), choice

    def _routed(
        self, choice: Choice, groups: Sequence[Group], share: float, heat: float = 1.0
    ) -> Choice:
        stop, report = self._portions.take(share, shows_cost=True)
        report(self._shown)
        plan = routed(self._catalogue.legs, groups, stop, self._threads, seed=self._seed, heat=heat)
        return Choice(choice.way_of, plan)

    def _chosen(self, whole: Part, span: tuple[float, float]) -> Choice:
        """Threads share a large plan out. On a small one they compete."""
        catalogue = self._catalogue
        count = min(self._threads, len(whole.initial.plan.routes) // ROUTES_A_PART)
        if count < 2 or any(request.party for request in catalogue.legs.requests):
            return min(self._cooled([whole] * self._threads, span), key=lambda c: c.standing).best
        parts = divided(
            whole, catalogue.legs, count, np.random.default_rng(self._seeds.spawn(1)[0])
        )
        return catalogue.made_whole(joined(parts, [c.best for c in self._cooled(parts, span)]))

    def _cooled(self, parts: Sequence[Part], span: tuple[float, float]) -> list[Chooser]:
        stop, report = self._portions.take(CHOOSING / ROUNDS, shows_cost=True)
        started, abandoned = time.perf_counter(), Event()
        own, *others = choosers = [
            Chooser(self._catalogue.encoding, part, seed, Budget(stop, started, abandoned))
            for part, seed in zip(parts, self._seeds.spawn(len(parts)), strict=True)
        ]
        with ThreadPoolExecutor(len(parts)) as executor:
            try:
                running = [executor.submit(deque, other.cool(*span), 0) for other in others]
                for _ in own.cool(*span):
                    report(replace(self._shown, fraction=own.budget.spent))
                for other in running:
                    other.result()
            finally:
                abandoned.set()  # A callback that raises must not leave threads searching.
        return choosers
