import pytest
import time_machine

from planning.network.models import Service
from tests.door_to_door.support import POSITIONS, at, stock

SERVICES = (
    ("T1", "WORKS", "AIR", 6, 8, 50),
    ("T2", "WORKS", "AIR", 9, 11, 60),
    ("N1", "AIR", "SHOP", 9, 12, 50),
    ("N2", "AIR", "SHOP", 12, 15, 60),
    ("N3", "AIR", "SHOP", 16, 19, 70),
)


@pytest.fixture
def clock():
    """Stands at 04:00 UTC on the tests' day, and is moved to an hour of that day or later."""
    with time_machine.travel(at(4), tick=False) as traveller:
        yield lambda hours: traveller.move_to(at(hours))


@pytest.fixture
def lines(clock, owner):
    """From the works through an airport to a shop, with 100 kg and 2 m³ on each departure."""
    with owner.scope:
        stock(POSITIONS, SERVICES)
        Service.objects.update(capacity_kg=100, capacity_m3=2)
        yield owner
