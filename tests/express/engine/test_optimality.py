import pytest

from planning.express.batch import Aim, Method, Settings
from planning.express.results import Cause

from . import brute_force
from .worlds import random_world

FORMULATIONS = {
    "on time": {},
    "late": {"allow_late": True},
    "late at a price": {"allow_late": True, "late_penalty": 3.0},
    "familiar": {"familiarity": 1.0},
    "trade-off": {"familiarity": 0.4},
    "risk": {"risk": 0.2},
    "money": {"aim": Aim.MONEY},
    "all at once": {"aim": Aim.MONEY, "allow_late": True, "familiarity": 0.6, "risk": 0.7},
}


@pytest.mark.parametrize("method", Method)
@pytest.mark.parametrize("formulation", FORMULATIONS)
@pytest.mark.slow
def test_the_plan_is_optimal_and_the_bound_is_not_above_it(method, formulation):
    settings = FORMULATIONS[formulation]
    for seed in range(12):
        world = random_world(seed)
        plan = world.plan(method=method, **settings)
        optimum = brute_force.optimum(world, Settings(**settings), plan)
        assert plan.objective == pytest.approx(optimum, rel=1e-4), seed
        assert plan.lower_bound <= optimum + 1e-6, seed


@pytest.mark.parametrize("method", Method)
def test_a_shipment_lacks_space_exactly_if_it_has_routes_and_all_are_too_full(method):
    causes = set()
    for seed in range(20):
        world = random_world(seed, shipments=10, movements=12)
        plan = world.plan(method=method)
        loads = {used.service: (used.load_kg, used.load_m3) for used in plan.movements}
        for unserved in plan.unserved:
            shipment = next(s for s in world.shipments if s.reference == unserved.reference)
            sizes, routes = (
                (shipment.weight_kg, shipment.volume_m3),
                brute_force.routes(world, shipment, False),
            )
            too_full = {
                movement
                for movement in world.movements
                for measure, room in enumerate(brute_force.room(world, movement, None))
                if loads.get(movement.departure.row.service, (0, 0))[measure] + sizes[measure]
                > room
            }
            assert all(too_full.intersection(route) for route in routes)
            assert (unserved.cause == Cause.NO_SPACE) == bool(routes)
            if routes:
                named = plan.movements[unserved.full_movement].service
                wanted = too_full.intersection(leg for route in routes for leg in route)
                assert named in {movement.departure.row.service for movement in wanted}
            causes.add(unserved.cause)
    assert causes == {Cause.NO_PATH, Cause.NO_DEPARTURE, Cause.NO_SPACE}
