"""The paper's model in plain Python, with every possible load listed."""

from functools import cache
from itertools import combinations, product

import numpy as np
from hypothesis import strategies as st

from planning.solvers.consolidation.bookings import Bookings
from planning.solvers.consolidation.cases import read_case
from planning.solvers.consolidation.model import Model
from planning.solvers.consolidation.problem import Arrivals, Problem, Terminal, TripCost, TripModel
from tests.support import CASES


def case(name):
    return Model(read_case((CASES / "consolidation" / f"{name}.json").read_bytes()))


@st.composite
def models(draw):
    """Up to five terminals, with trips by a model or by a table that follows no pattern."""
    names, price = "ABCDE"[: draw(st.integers(1, 5))], st.integers(0, 20).map(lambda n: 50.0 * n)
    terminals = [Terminal(n, 1 / len(names), draw(price), draw(st.integers(0, 4))) for n in names]
    sets = [stops for size in range(len(names)) for stops in combinations(names, size + 1)]
    problem = Problem(
        tuple(terminals),
        draw(st.integers(1, 6)),
        Arrivals.of({3: 0.5, 6: 0.5}, {0: 0.6, 1: 0.2, 2: 0.2}, {0: 0.3, 1: 0.3, 2: 0.4}),
        TripModel(draw(price), draw(price) / 2, draw(price) / 10),
        tuple(TripCost(stops, draw(price)) for stops in sets) if draw(st.booleans()) else (),
        draw(st.sampled_from([(0, 1, 2, 3, 4, 5, 6), (0, 2, 3), (0,)])),
    )
    return Model(problem)


def some_yards(model, count):
    return Bookings(model).draw(0, count, np.random.default_rng(0))


def all_choices(model, day, yard):
    """The day's cost and what stays behind, also for loads that pass over urgent freight."""
    problem, ready = model.problem, yard[:, 0]
    for counts in product(*(range(count + 1) for count in ready.ravel())):
        if sum(counts) <= model.capacity(day):
            taken, held = np.reshape(counts, ready.shape), yard.copy()
            held[:, 0] -= taken
            stops = [name for name, row in zip(problem.names, taken, strict=True) if row.any()]
            trucks = held[:, 0, : model.days_to_next_sailing(day)].sum(1) @ model.truck_costs
            yield problem.trip_cost(stops) + trucks, held


def optimum(model):
    outcomes = list(zip(*Bookings(model).outcomes(0), strict=True))

    @cache
    def from_morning(day, cells):
        yard = np.reshape(cells, model.shape)
        return min(cost + after(day, held) for cost, held in all_choices(model, day, yard))

    def after(day, held):
        if day + 1 == model.days:
            return 0
        post = model.overnight(day, held)
        return sum(p * from_morning(day + 1, tuple((post + new).ravel())) for new, p in outcomes)

    return from_morning(0, tuple(model.start.ravel()))
