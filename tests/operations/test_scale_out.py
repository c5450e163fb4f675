import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest

from exchange.remote.portal import Portal, PortalError
from tests.operations.conftest import listens
from tests.operations.site import until


@pytest.mark.parametrize(("broker", "workers"), [("redis", 2), ("rabbitmq", 2)])
def test_a_whole_round_settles_once_at_its_deadline(site_on, broker, workers):
    site = site_on(broker)
    for _ in range(workers):
        site.worker()
    site.serve("--no-worker")
    until(lambda: len(site.sql("SELECT name FROM runs_worker WHERE NOT is_compiling")) == workers)
    round = site.award()
    site.sql("UPDATE exchange_round SET confirmation_ends = now()")

    site.assert_settled_once(round)
    assert "1 of 2 bidders search on other workers" in (site.folder / "log").read_text()


def test_long_runs_hold_up_neither_quick_ones_nor_another_carriers(site_on, unused_port):
    site, url = site_on(), f"http://127.0.0.1:{unused_port}"
    site.worker("--concurrency=2")
    gunicorn = site.spawn(
        [Path(sys.executable).with_name("gunicorn"), "config.wsgi", f"--bind={url[7:]}"]
    )
    site.callback(gunicorn.wait)
    site.callback(gunicorn.terminate)
    until(lambda: listens(url))
    site.west, site.east = (Portal(url, token) for token in site.tokens)

    first, second = site.plan(seconds=600), site.plan(seconds=600)
    theirs = site.plan(site.east, seconds=600)
    site.wait_for(theirs, "running")
    site.wait_for(site.plan(iterations=10), "finished")
    assert [site.run(run)[0] for run in (first, second)] == ["running", "queued"]

    site.west.send("POST", f"runs/{first}/stop/")
    site.wait_for(second, "running")


def test_of_two_rival_plans_accepted_at_once_one_is_refused(site_on):
    site = site_on()
    site.serve()
    runs, start = [site.plan(iterations=10, seed=seed) for seed in (1, 2)], Barrier(2)
    for run in runs:
        site.wait_for(run, "finished")

    def accept(run):
        start.wait()
        try:
            return site.west.send("POST", f"runs/{run}/accept/")["id"]
        except PortalError as error:
            return error.status

    with ThreadPoolExecutor(2) as threads:
        [winner] = [answer for answer in threads.map(accept, runs) if answer != 409]
    for table in ("routes_booking", "network_request"):
        held = site.sql(
            f"SELECT DISTINCT commitment::text FROM {table} WHERE commitment IS NOT NULL"
        )
        assert held == [(winner,)]
