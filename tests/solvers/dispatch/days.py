"""Running days: some to work out on paper, some realistic, and some that mix every rule."""

import random
from dataclasses import replace

from hypothesis import strategies as st

from planning.solvers.control import StoppingRule
from planning.solvers.dispatch.problem import Policy, Search, Situation, Strategy
from planning.solvers.dispatch.replanning import replan
from planning.solvers.dispatch.replay import replay
from planning.solvers.dispatch.scenario import Scenario
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import LatePenalty, Request, Stop
from tests.solvers.routing.cases import working_day
from tests.solvers.routing.strategies import problems, street_grids, wild_matrices, with_rules

HOUR = 3600
PENALTY = LatePenalty(cap=2, cap_after=10)


def call_at(place, earliest=0, latest=99, service=0, penalty=PENALTY, **details):
    return Request(None, Stop(place, earliest, latest, service, penalty), **details)


def decide(problem, *routes, record=(), now=0, iterations=500, **policy):
    situation = Situation(now, problem, Plan(routes), tuple(record))
    return replan(situation, Policy(**{"window": 50} | policy), StoppingRule(iterations=iterations))


def play(problem, *released, iterations=200, **policy):
    policy = Policy(**{"window": 50} | policy)
    return replay(Scenario(problem, released), policy, StoppingRule(iterations=iterations))


def busy_day(seed=0, money=1.0) -> Scenario:
    """Thirty requests for too few vehicles, where being late is far cheaper than subcontracting."""
    day, chance = working_day(30, seed), random.Random(seed)
    penalty = LatePenalty(20 * money, HOUR)
    requests = tuple(
        replace(
            request,
            pickup=replace(request.pickup, penalty=penalty),
            delivery=replace(request.delivery, latest=request.pickup.latest, penalty=penalty),
            subcontract_price=chance.uniform(150, 300) * money,
        )
        for request in day.requests
    )
    fleet = tuple(
        replace(
            vehicle,
            count=3,
            fixed_cost=vehicle.fixed_cost * money,
            cost_per_distance=vehicle.cost_per_distance * money,
            cost_per_time=vehicle.cost_per_time * money,
        )
        for vehicle in day.vehicle_types
    )
    released = tuple(HOUR * (request.pickup.earliest // HOUR - 1) for request in requests)
    return Scenario(replace(day, requests=requests, vehicle_types=fleet), released)


plain_problem = problems(street_grids() | wild_matrices(), 12, counts=[1, 2, 3, 0])
any_problem = plain_problem | plain_problem.flatmap(with_rules)
policies = st.builds(
    Policy,
    window=st.sampled_from([10, 40]),
    strategy=st.sampled_from(Strategy),
    search=st.sampled_from(Search),
    tariff_level=st.sampled_from([1, 3]),
)


@st.composite
def scenarios(draw) -> Scenario:
    problem = draw(any_problem)
    times = st.sampled_from([0, 0, 7, 15, 22.5, 30, 45, 70])
    return Scenario(problem, tuple(draw(times) for _ in problem.requests))
