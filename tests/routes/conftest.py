import pytest

from planning.network.models import Location
from tests.support import load


@pytest.fixture
def firm(owner):
    """With places along one road: Pn is n hours from P0."""
    owner.carrier.time_zone = "UTC"
    owner.carrier.save()
    with owner.scope:
        places = (f"P{n},0,{0.44965 * n},UTC" for n in range(61))
        load(Location, "\n".join(["code,latitude,longitude,time_zone", *places]))
        yield owner
