import pytest
from hypothesis import settings

import tests.once  # noqa: F401  Before pytest-xdist starts its processes.
from tests.support import load_case, member, planned

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


@pytest.fixture
def owner(db):
    return member("Example Freight", "owner")


@pytest.fixture
def viewer(owner):
    return member("Example Freight", "viewer", "viewer")


@pytest.fixture
def outsider(db):
    return member("Rival Haulage", "rival")


@pytest.fixture
def stocked(owner):
    """The owner, with the small routing case loaded and its carrier in scope."""
    with owner.scope:
        load_case()
        yield owner


@pytest.fixture
def proposal(stocked):
    return planned(stocked)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"db", "transactional_db", "live_server"} & set(item.fixturenames):
            item.add_marker("database")
