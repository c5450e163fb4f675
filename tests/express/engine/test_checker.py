from dataclasses import replace
from decimal import Decimal

import pytest

from planning.express.batch import Settings
from planning.express.engine.checker import BrokenPlan, check_plan

from .worlds import World, at, movement, shipment

FIRST, SECOND = movement("AB", 1, 2, kg=50, m3=2), movement("BC", 3, 4)
SERVED, UNSERVED = shipment("S", "AC", kg=50, m3=2, due=4), shipment("U", "CA")
WORLD = World([SERVED, UNSERVED], [FIRST, SECOND])


@pytest.fixture(scope="module")
def plan():
    return WORLD.plan()


def check(plan, served=SERVED, first=FIRST):
    check_plan(plan, [served, UNSERVED], [first, SECOND], WORLD.history, Settings())


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"reference": "T"}, "orders differ"),
        ({"ready": at(1.1)}, "cannot catch AB1"),
        ({"ready": at(0.5), "has_just_arrived": True}, "cannot catch AB1"),
        ({"origin": "B"}, "cannot catch AB1"),
        ({"destination": "D"}, "not delivered"),
        ({"due": at(3.9)}, "is late"),
        ({"passed": tuple("DEFGH")}, "too many legs"),
        ({"weight_kg": Decimal(49)}, "stated wrongly"),
    ],
)
def test_a_plan_for_another_shipment_is_rejected(plan, changes, complaint):
    with pytest.raises(BrokenPlan, match=complaint):
        check(plan, served=replace(SERVED, **changes))


@pytest.mark.parametrize(
    ("first", "complaint"),
    [
        (replace(FIRST, booked_kg=Decimal("0.001")), "overloaded"),
        (replace(FIRST, booked_m3=Decimal("0.001")), "overloaded"),
        (replace(FIRST, stated_kg=Decimal(49)), "overloaded"),
        (movement("AB", 1, 1.5), "does not run"),
    ],
)
def test_a_plan_for_another_movement_is_rejected(plan, first, complaint):
    with pytest.raises(BrokenPlan, match=complaint):
        check(plan, first=first)


def test_a_connection_within_the_handling_time_is_rejected(plan):
    delayed = replace(
        plan, movements=(replace(plan.movements[0], arrives=at(2.1)), plan.movements[1])
    )
    with pytest.raises(BrokenPlan, match="cannot catch BC3"):
        check(delayed, first=movement("AB", 1, 2.1))


def test_a_plan_that_misstates_itself_is_rejected(plan):
    check(plan)
    (routed,), (unserved,) = plan.routed, plan.unserved
    for changes, complaint in (
        ({"objective": 1003}, "objective comes to"),
        ({"lower_bound": 1005}, "bound is above"),
        ({"routed": (routed, routed)}, "orders differ"),
        ({"routed": (replace(routed, hours=3),)}, "figures are wrong"),
        ({"routed": (replace(routed, legs=(0, 2)),)}, "unknown movement"),
        ({"unserved": (replace(unserved, reason=""),)}, "no reason"),
        ({"movements": plan.movements * 2}, "twice"),
    ):
        with pytest.raises(BrokenPlan, match=complaint):
            check(replace(plan, **changes))
