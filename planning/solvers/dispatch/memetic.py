"""The memetic algorithm of Schönberger and Kopfer, on the routing search's route evaluation."""

import time
from functools import cache
from threading import Event
from typing import NamedTuple

import numpy as np

from planning.solvers.budget import Budget
from planning.solvers.control import Progress, ProgressCallback, StoppingRule
from planning.solvers.routing.encoding import Encoding, decode
from planning.solvers.routing.kernels.layout import NONE, RANKED, Settings, Workspace
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import Problem, Request, Stop, Travel, VehicleType

from .kernels.breeding import Nursery, breed
from .kernels.genes import Genes

POPULATION = 30  # Each generation breeds as many children, and the best of old and young survive.
PATIENCE = 10  # Generations in which the population's mean has not improved.
MOST_MUTATIONS = 2


class Individual(NamedTuple):
    fitness: tuple[int, float]  # The weight of the unserved requests, then cost. Lower is better.
    genes: Genes


class Breeder:
    def __init__(self, problem: Problem, seed: int) -> None:
        encoding, requests = Encoding(problem), len(problem.requests)
        self._model, self._settings = encoding.model, Settings(encoding.slots, False)
        self._chance = np.random.default_rng(seed % 2**64)
        kinds = self._model.requests
        self._stops = np.flatnonzero(np.column_stack([kinds["has_pickup"], kinds["has_delivery"]]))
        fleet = np.repeat(np.arange(len(encoding.counts)), encoding.counts)
        random = self._chance.integers(2**63, size=1, dtype=np.uint64)
        self._nursery = Nursery(
            solution=encoding.encode(Plan()),
            work=Workspace(random, np.zeros(requests, RANKED), np.zeros(requests)),
            fleet=fleet,
            route_of=np.full(len(fleet), NONE),
            vehicle_of=np.full(encoding.slots, NONE),
            taken=np.zeros(2 * requests, bool),
            by_time=np.zeros(len(self._stops), RANKED),
        )
        self._best: tuple[tuple[int, float], Plan] | None = None

    @property
    def best_plan(self) -> Plan:
        return self._best[1] if self._best else Plan()

    def by_insertion(self) -> Individual:
        empty = Genes(self._stops, np.full(len(self._model.requests), NONE))
        built = self._grow(empty, empty, inserts_all=True).genes
        return self._grow(built, built, mutations=1)

    def at_random(self) -> Individual:
        vehicles = self._chance.integers(NONE, len(self._nursery.fleet), len(self._model.requests))
        genes = Genes(self._chance.permutation(self._stops), vehicles)
        return self._grow(genes, genes)

    def children(self, ranked: list[Individual], count: int) -> list[Individual]:
        """Each parent is the fitter of two that are drawn at random."""
        parents = self._chance.integers(len(ranked), size=(count, 2, 2)).min(axis=2).tolist()
        mutations = self._chance.integers(MOST_MUTATIONS + 1, size=count).tolist()
        return [
            self._grow(ranked[mother].genes, ranked[father].genes, times)
            for (mother, father), times in zip(parents, mutations, strict=True)
        ]

    def _grow(
        self, mother: Genes, father: Genes, mutations: int = 0, inserts_all: bool = False
    ) -> Individual:
        child = Genes(np.empty_like(mother.order), np.empty_like(mother.vehicle))
        model, parents = self._model, (mother, father)
        cost = breed(model, self._nursery, self._settings, parents, child, mutations, inserts_all)
        left_out = child.vehicle == NONE
        unserved = int(model.requests["weight"][left_out].sum())
        fitness = unserved, cost + float(model.requests["price"] @ left_out)
        if self._best is None or fitness < self._best[0]:
            self._best = fitness, decode(self._nursery.solution)
        return Individual(fitness, child)


def evolve(
    problem: Problem,
    stop: StoppingRule,
    *,
    seed: int = 0,
    on_progress: ProgressCallback | None = None,
) -> Plan:
    """Evolve a new population until it stalls or `stop` says so. An iteration is one child."""
    if not problem.requests or not any(vehicle.count for vehicle in problem.vehicle_types):
        return Plan()
    budget, breeder = Budget(stop, time.perf_counter(), Event()), Breeder(problem, seed)
    population = [breeder.by_insertion()]
    while len(population) < POPULATION and budget.spent < 1:
        budget.iterations += 1
        population.append(breeder.at_random() if len(population) % 2 else breeder.by_insertion())
    population, stalled = _fittest(population), 0
    while stalled < PATIENCE and budget.spent < 1:
        count = POPULATION
        if stop.iterations is not None:
            count = min(count, stop.iterations - budget.iterations)
        budget.iterations += count
        survivors = _fittest(population + breeder.children(population, count))
        stalled = 0 if _mean(survivors) < _mean(population) else stalled + 1
        population = survivors
        if on_progress:
            on_progress(Progress(budget.spent))
    return breeder.best_plan


@cache
def warm_up() -> None:
    travel = Travel(np.ones((1, 1)), np.ones((1, 1)))
    problem = Problem(travel, (Request(Stop(0), None),), (VehicleType(1, 0, 0),))
    evolve(problem, StoppingRule(iterations=0))


def _fittest(individuals: list[Individual]) -> list[Individual]:
    """Best first, and no two equally fit: copies of one plan would soon crowd out all others."""
    distinct = {(each.fitness[0], f"{each.fitness[1]:.10g}"): each for each in individuals}
    return sorted(distinct.values(), key=lambda each: each.fitness)[:POPULATION]


def _mean(population: list[Individual]) -> tuple[float, ...]:
    return tuple(np.mean([each.fitness for each in population], axis=0).tolist())
