import os
from contextlib import contextmanager
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import pytest
import time_machine
from django.db import connection, transaction
from django_scopes import scopes_disabled

from planning.carriers.models import Membership
from tests.released import backup
from tests.released.releases import RELEASES
from tests.server import groupage
from tests.support import Member


@contextmanager
def empty_database(folder):
    """Its name, and the settings that lead to it. It is of the kind that the tests run on."""
    if connection.vendor == "sqlite":
        yield folder / "groupage.sqlite3", {}
        return
    url, name = os.environ["DATABASE_URL"], f"groupage_test_{uuid4().hex}"
    with psycopg.connect(url, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
        try:
            yield name, {"DATABASE_URL": urlsplit(url)._replace(path=f"/{name}").geturl()}
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(scope="session", params=RELEASES)
def restoration(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("restored")
    with empty_database(folder) as (name, settings):
        done = groupage(folder, "restore", backup.path_of(request.param), **settings)
        assert done.returncode == 0, done.stderr
        yield name, backup.read(request.param)


@pytest.fixture
def restored(restoration, django_db_blocker):
    """The backup. Models and clients see it restored, at its moment, and changes are undone."""
    (name, stored), usual = restoration, connection.settings_dict["NAME"]
    with django_db_blocker.unblock(), time_machine.travel(stored.moment, tick=False):
        connection.close()
        connection.settings_dict["NAME"] = name
        try:
            with transaction.atomic():
                yield stored
                transaction.set_rollback(True)
        finally:
            connection.close()
            connection.settings_dict["NAME"] = usual


@pytest.fixture
def owners(restored):
    """Each restored carrier's owner, by the carrier's name."""
    with scopes_disabled():
        found = Membership.objects.filter(role="owner").select_related("carrier", "user")
        return {membership.carrier.name: Member(membership) for membership in found}
