import os
import shutil
import socket
from contextlib import ExitStack, contextmanager
from urllib.parse import urlsplit
from uuid import uuid4

import psycopg
import pytest

from tests.operations.site import Site

POSTGRES = os.environ.get("TEST_POSTGRES_URL", "postgres://postgres@127.0.0.1:5432/postgres")
BROKERS = {"redis": "redis://127.0.0.1:6379/0", "rabbitmq": "amqp://guest:guest@127.0.0.1:5672//"}


def require(is_there, what):
    if not is_there:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not available.")


def listens(url):
    with socket.socket() as probe:
        return probe.connect_ex((urlsplit(url).hostname, urlsplit(url).port)) == 0


@contextmanager
def database(template="template0"):
    require(listens(POSTGRES), "PostgreSQL")
    name = f"groupage_test_{uuid4().hex}"
    with psycopg.connect(POSTGRES, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name} TEMPLATE {template} ENCODING 'UTF8'")
        try:
            yield urlsplit(POSTGRES)._replace(path=f"/{name}").geturl()
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def empty_postgres():
    with database() as url:
        yield url


@pytest.fixture(scope="session")
def prepared(tmp_path_factory):
    """A database to copy, with two partners, and their tokens."""
    with database() as url:
        yield url.rpartition("/")[2], Site(tmp_path_factory.mktemp("template"), url, "").prepare()


@pytest.fixture
def site_on(prepared, tmp_path):
    def make(broker="redis"):
        require(broker not in BROKERS or listens(BROKERS[broker]), broker)
        url = stack.enter_context(database(prepared[0]))
        return stack.enter_context(Site(tmp_path, url, BROKERS.get(broker, broker), prepared[1]))

    with ExitStack() as stack:
        yield make


@pytest.fixture
def unused_port():
    with socket.create_server(("127.0.0.1", 0)) as holder:
        return holder.getsockname()[1]


@pytest.fixture
def own_redis(unused_port):
    """The address and the command of a broker that a test may stop."""
    require(shutil.which("redis-server"), "redis-server")
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(unused_port), "--save", ""]
    return f"redis://127.0.0.1:{unused_port}/0", command
