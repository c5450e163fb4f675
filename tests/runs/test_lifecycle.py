from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.utils import timezone

from planning.network.models import Vehicle
from planning.routes.services import start_planning
from planning.runs import execution, leases, services, tasks
from planning.runs.models import Run, Status
from planning.runs.planners import Job
from planning.solvers.control import Progress
from tests.support import DAY, work


@pytest.fixture
def run(stocked):
    return start_planning(stocked.user, DAY, seconds=600, iterations=200)


def stored(run):
    return Run.objects.get(pk=run.pk)


def let_time_pass():
    Run.objects.update(deadline=timezone.now() - timedelta(seconds=1))


@pytest.mark.django_db(transaction=True)
def test_a_task_delivered_twice_at_once_and_again_later_runs_once(run):
    def deliver(_):
        tasks.execute_run(str(run.pk))
        connection.close()

    with ThreadPoolExecutor(2) as threads:
        list(threads.map(deliver, range(2)))
    ended = stored(run)
    tasks.execute_run(str(run.pk))
    assert (ended.status, stored(run).attempt, stored(run).ended_at) == (
        "finished",
        1,
        ended.ended_at,
    )


def test_a_lapsed_lease_is_queued_again_and_the_late_worker_cannot_write(run):
    late = leases.claim(run.pk)
    assert leases.sweep() == []
    let_time_pass()
    assert [leases.sweep(), leases.sweep()] == [[run.pk], []]
    second = leases.claim(run.pk)
    assert not late.renew(Job(0))
    assert not late.end(Status.FAILED)
    execution.perform(second, Job(0))
    assert stored(run).status == "finished"


def test_a_run_that_keeps_losing_its_worker_fails(run):
    for _ in range(leases.MAX_LAPSES + 1):
        assert leases.claim(run.pk)
        let_time_pass()
        leases.sweep()
    assert stored(run).status == "failed"


def test_a_lost_message_is_sent_again(run):
    let_time_pass()
    assert leases.sweep() == [run.pk]


def test_the_page_shows_the_best_cost_so_far_and_then_leads_to_the_plan(stocked, run):
    lease, browser = leases.claim(run.pk), stocked.browser()
    lease.renew(Job(0, progress=Progress(0.4, 2345.6)))
    assert "2,345.60" in browser.get(f"/runs/{run.pk}/").text
    execution.perform(lease, Job(0))
    poll = browser.get(f"/runs/{run.pk}/", headers={"hx-request": "true"})
    assert poll["HX-Redirect"] == f"/routes/{run.pk}/"


@pytest.mark.django_db(transaction=True)
def test_a_stopped_run_keeps_its_best_plan(stocked):
    run = start_planning(stocked.user, DAY, seconds=600)
    lease = leases.claim(run.pk)
    services.stop(run)
    execution.execute(lease)
    assert (stored(run).status, len(stored(run).typed_result.references)) == ("stopped", 10)


def test_a_run_stopped_while_it_waits_never_starts(run):
    services.stop(run)
    assert leases.claim(run.pk) is None
    assert (run.status, run.has_result) == ("stopped", False)


def test_input_that_cannot_be_planned_is_refused_with_the_reason(stocked):
    Vehicle.objects.update(count=0)
    run = start_planning(stocked.user, DAY)
    work()
    assert stored(run).status == "refused"
    assert "No vehicle is free" in stocked.browser().get(f"/runs/{run.pk}/").text


def test_a_crash_fails_the_run_and_is_logged(run, caplog):
    Run.objects.update(input={})
    work()
    assert stored(run).status == "failed"
    assert str(run.pk) in caplog.text


def test_a_run_through_the_api(stocked):
    api = stocked.api()
    started = api.post("/api/v1/runs/routes/", {"iterations": 200}, format="json")
    assert (started.status_code, started.json()["status"]) == (202, "queued")
    url = f"/api/v1/runs/{started.json()['id']}/"
    assert api.post(f"{url}accept/").status_code == 409
    work()
    assert [entry["reference"] for entry in api.get(url).json()["result"]["unserved"]] == [
        "0051",
        "0052",
    ]
    assert api.post(f"{url}accept/").json()["accepted_at"]
    assert api.get("/api/v1/requests/?status=planned").json()["count"] == 10
