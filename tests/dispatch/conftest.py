import pytest
import time_machine

from planning.dispatch import watching
from planning.runs.services import accept
from tests.dispatch.support import add_for_tomorrow, at, stock
from tests.support import NEXT_DAY, planned


@pytest.fixture
def clock():
    with time_machine.travel(at(7), tick=False) as traveller:
        yield lambda hour, minute=0: traveller.move_to(at(hour, minute))


@pytest.fixture
def courier(clock, owner):
    """At 07:00, with its board on and its carrier in scope."""
    with owner.scope:
        stock()
        watching.configure(owner.user, is_live=True)
        yield owner


@pytest.fixture
def haulier(clock, owner):
    """The courier with live dispatch off, and x and y accepted on Van #1 for tomorrow."""
    owner.carrier.time_zone = "UTC"
    owner.carrier.save()
    with owner.scope:
        stock()
        add_for_tomorrow("x", "A", "C")
        add_for_tomorrow("y", "B", "C")
        owner.plan = planned(owner, NEXT_DAY)
        accept(owner.plan, owner.user)
        yield owner
