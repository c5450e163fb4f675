import pytest
import time_machine

from planning.dispatch import watching
from tests.dispatch.support import at, stock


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
