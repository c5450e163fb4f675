import psycopg
from celery import Celery

from tests.operations.conftest import listens
from tests.operations.site import until

OTHERS = "FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()"


def test_a_run_outlives_a_killed_worker_and_a_dropped_connection_and_runs_once_if_sent_twice(
    site_on,
):
    site = site_on()
    first = site.worker()
    site.serve("--no-worker")
    run = site.plan(seconds=600)
    site.wait_for(run, "running")
    first.kill()
    site.worker()
    until(lambda: site.run(run) == ("running", 2))

    with Celery(broker=site.settings["BROKER_URL"], set_as_current=False) as sender:
        for _ in range(2):
            sender.send_task("runs.execute", [run], queue=site.settings["BROKER_QUEUE"])
    site.sql(f"SELECT pg_terminate_backend(pid) {OTHERS}")
    site.west.send("POST", f"runs/{run}/stop/")
    site.wait_for(run, "stopped")

    assert site.run(run) == ("stopped", 2)
    assert site.west.send("POST", f"runs/{run}/accept/")["accepted_at"]
    assert f"[run {run}]" in (site.folder / "log").read_text()


def test_a_worker_killed_in_mid_settlement_moves_nothing_and_the_next_settles_once(site_on):
    site = site_on()
    first = site.worker()
    site.serve("--no-worker")
    round = site.award()
    with psycopg.connect(site.database) as blocker:
        # Settling writes a handover only after it has moved the owners' requests.
        blocker.execute("LOCK exchange_handover IN SHARE MODE")
        site.sql("UPDATE exchange_round SET confirmation_ends = now()")
        until(lambda: site.sql(f"SELECT 1 {OTHERS} AND wait_event_type = 'Lock'"))
        first.kill()
        first.wait()
    assert site.sql("SELECT status, count(*) FROM network_request GROUP BY 1") == [("offered", 4)]

    site.worker()
    site.assert_settled_once(round)


def test_work_survives_a_broker_that_is_down_at_submission_or_restarts_empty(site_on, own_redis):
    url, command = own_redis
    site = site_on(url)
    site.serve("--no-worker")
    while_down = site.plan(iterations=10)
    broker = site.spawn(command)
    until(lambda: listens(url))
    lost = site.plan(iterations=10)
    broker.kill()
    broker.wait()

    site.worker()
    broker = site.spawn(command)
    for run in (while_down, lost):
        site.wait_for(run, "finished")
    broker.kill()
    broker.wait()
    later = site.plan(iterations=10)
    site.spawn(command)
    site.wait_for(later, "finished")
    assert {site.run(run)[1] for run in (while_down, lost, later)} == {1}


def test_a_run_goes_on_after_the_server_is_killed_and_started_again(site_on):
    site = site_on("")  # The embedded broker.
    server = site.serve()
    run = site.plan(seconds=600)
    site.wait_for(run, "running")
    server.process.kill()
    server.process.communicate()

    site.serve()
    until(lambda: site.run(run) == ("running", 2))
    site.west.send("POST", f"runs/{run}/stop/")
    site.wait_for(run, "stopped")
    assert len(site.west.get(f"runs/{run}/")["result"]["routes"]) > 0
