"""What we rely on in browsers, gunicorn, SQLite, the broker and numba."""

import json
import re
import subprocess
import sys
from datetime import timedelta
from http.client import HTTPConnection
from pathlib import Path

import pytest
import yaml
from django.db import connection
from django.test import Client
from django.utils import timezone

from config.celery import app
from config.demo import dispatch
from planning.dispatch.engine.replaying import play
from planning.fleet import days
from planning.network.models import Request
from planning.runs.models import Worker
from tests.operations.conftest import listens
from tests.server import environment_for, until

ROOT = Path(__file__).parents[2]


def test_a_static_file_is_named_by_its_content_and_kept(owner):
    url = re.search(r"/static/groupage\.[0-9a-f]{12}\.css", owner.browser().get("/").text)[0]
    reply = Client().get(url)
    assert "immutable" in reply["Cache-Control"]
    assert reply.getvalue() == Client().get("/static/groupage.css").getvalue()
    assert Client().get(f"/static/groupage.{'0' * 12}.css").status_code == 404


def test_the_manuals_gunicorn_has_threads_and_takes_a_chunked_body(site_on, unused_port):
    command = re.search(r"    gunicorn (.*)", (ROOT / "docs/operating/deployment.md").read_text())[
        1
    ].split()
    assert "--threads" in command  # Only then may a call take over 30 s.
    site, address = site_on(), f"127.0.0.1:{unused_port}"
    gunicorn = site.spawn(
        [Path(sys.executable).with_name("gunicorn"), *command, f"--bind={address}"]
    )
    site.callback(gunicorn.wait)
    site.callback(gunicorn.terminate)
    until(lambda: listens(f"http://{address}"))

    server, pieces = (
        HTTPConnection(address),
        [b'{"code": "NEW", "latitude"', b': 53, "longitude": 9}'],
    )
    headers = {"Authorization": f"Bearer {site.tokens[0]}", "Content-Type": "application/json"}
    server.request("POST", "/api/v1/locations/", iter(pieces), headers)
    assert json.load(server.getresponse())["code"] == "NEW"
    server.close()


def test_no_message_stays_unacknowledged_while_its_run_goes_on():
    app.loader.import_default_modules()
    ours = [task for name, task in app.tasks.items() if not name.startswith("celery.")]
    assert ours and not any(task.acks_late for task in ours)


def test_a_page_that_waits_says_that_the_worker_is_compiling(owner):
    owner.user.is_superuser = True
    owner.user.save()
    for is_compiling in (True, False):
        Worker(
            "w",
            slots=1,
            started_at=timezone.now(),
            seen_at=timezone.now(),
            is_compiling=is_compiling,
        ).save()
        assert ("is compiling" in owner.browser().get("/operator/status/").text) == is_compiling


def test_a_read_only_install_keeps_its_kernels_with_the_data(tmp_path):
    script = "import os; os.access = lambda *_: False\n"  # No permission would stop root.
    script += "import config, numba; print(numba.config.CACHE_DIR)"
    environment = environment_for(tmp_path, NUMBA_CACHE_DIR="")
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert Path(printed.strip()) == tmp_path / "kernels"


def test_pages_credit_the_address_service(owner, settings):
    assert "OpenStreetMap" not in owner.browser().get("/locations/").text
    settings.NOMINATIM_URL = "http://127.0.0.1"
    assert "OpenStreetMap" in owner.browser().get("/locations/").text


def test_compose_passes_on_every_setting_and_keeps_the_password_out_of_urls():
    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    for service in (services["web"], services["worker"]):
        uses = [name for name, value in service["environment"].items() if "PASSWORD" in value]
        assert (service["env_file"], uses) == (".env", ["PGPASSWORD"])


def test_sqlite_keeps_its_statement_journal_out_of_memory(db):
    if connection.vendor != "sqlite":
        pytest.skip("It is about SQLite.")
    assert connection.cursor().execute("PRAGMA temp_store").fetchone() == (0,)


def test_the_demo_solves_its_past_days_while_it_holds_no_lock(transactional_db, owner):
    is_locked = []

    def watch(frame, event, _):
        if event == "call" and frame.f_code is play.__code__:
            is_locked.append(connection.in_atomic_block)
            sys.setprofile(None)

    with owner.scope:
        dispatch.load()
        sys.setprofile(watch)
        try:
            dispatch._replay(days.today() - timedelta(days=2), is_yesterday=False)
        finally:
            sys.setprofile(None)
        assert is_locked == [False] and Request.objects.filter(status="delivered").exists()
