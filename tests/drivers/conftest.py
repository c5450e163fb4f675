import pytest

from planning.drivers import roster
from planning.network.models import Driver
from planning.runs.services import accept
from tests.dispatch.conftest import clock, haulier  # noqa: F401
from tests.dispatch.support import add, stock
from tests.drivers.support import Phone
from tests.support import DAY, load, planned


@pytest.fixture
def firm(clock, owner):  # noqa: F811
    """At 07:00. Ada drives Van #1 with x and y, and Bo drives Van #2 with z."""
    owner.carrier.time_zone = "UTC"
    owner.carrier.save()
    with owner.scope:
        stock()
        add("x", "A", "C", pinned_to="Van #1", instructions="Ring twice", phone="0555 11")
        add("y", "B", "C", pinned_to="Van #1")
        add("z", "D", "A", pinned_to="Van #2")
        accept(planned(owner), owner.user)
        load(Driver, "name\nAda Example\nBo Example")
        roster.choose(DAY, "Van #1", "Ada Example", None)
        roster.choose(DAY, "Van #2", "Bo Example", None)
        yield owner


@pytest.fixture
def ada(firm):
    return Phone("Ada Example")
