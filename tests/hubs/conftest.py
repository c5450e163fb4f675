import pytest

from tests.hubs.support import stock
from tests.lifecycle.conftest import clock  # noqa: F401


@pytest.fixture
def depots(clock, owner):  # noqa: F811
    with owner.scope:
        stock()
        yield owner
