import pytest

from planning.maps import routers, store
from tests.maps import town


@pytest.fixture
def mapped():
    with store.using(store.Store(town.prepared() / "maps")):
        yield store.in_use()
    routers.stop_all()
