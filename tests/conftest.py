import gc

import pytest
from hypothesis import settings

import tests.once  # noqa: F401  Before pytest-xdist starts its processes.
from config.cli.manage import NEW_OBJECTS_PER_COLLECTION
from tests.support import load_case, member, planned

SERVER_FOLDERS = "tests/operations/", "tests/browser/"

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


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"db", "transactional_db", "live_server"} & set(item.fixturenames):
            item.add_marker("database")
        if item.nodeid.startswith(SERVER_FOLDERS) or hasattr(item.module, "serving"):
            item.add_marker("server")
    yield
    items.sort(key=place_in_queue)


def place_in_queue(item):
    """The longest go first, or one would run alone at the end.

    Those that mostly wait go next, and leave their core to the tour's browser and server.
    """
    first = "tests/browser/test_every_page.py", *SERVER_FOLDERS
    return [not item.nodeid.startswith(start) for start in first]


def pytest_collection_finish():
    # What has been imported stays, so the collector need not walk through it again and again.
    gc.freeze()
    gc.set_threshold(NEW_OBJECTS_PER_COLLECTION)
