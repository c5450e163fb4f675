"""The command, the endpoint and the page."""

import json
from base64 import b64encode

import pytest
from django.core.cache import cache
from django.db.models.signals import post_save
from django.test import Client
from django.urls import reverse

from config.cli import main
from planning.carriers.services import create_token
from planning.routes.vroom.services import MAX_BYTES, MAX_TASKS
from planning.runs.models import Run
from planning.travel import matrices
from planning.travel.osrm import Osrm
from tests.routes.osrm import stand_in
from tests.routes.vroom.support import answered, by_coordinates, given, job
from tests.support import work


def post(member, problem, query="iterations=200&wait=0"):
    content = problem if isinstance(problem, bytes) else json.dumps(problem)
    return member.api().post(f"/api/v1/vroom/?{query}", content, content_type="application/json")


@pytest.fixture
def quick_worker(owner):
    """It has done a run by the time that the endpoint first looks."""

    def on_saved(created, **_):
        if created:
            work()

    post_save.connect(on_saved, Run)
    yield
    post_save.disconnect(on_saved, Run)


def test_the_command_answers_or_names_the_file_and_the_field(tmp_path, capsys):
    path = tmp_path / "day.json"
    path.write_text(json.dumps(given()))
    assert main(["solve", "routes", str(path), "--iterations", "9"]) == 0
    assert json.loads(capsys.readouterr().out) == answered(given())

    path.write_text(json.dumps(given([job(colour="red")])))
    assert main(["solve", "routes", str(path)]) == 2
    assert capsys.readouterr().err.startswith(f"{path}: jobs[0].colour: ")


def test_a_run_that_ends_in_time_answers_in_vrooms_shape(owner, quick_worker):
    response = post(owner, given(), "iterations=200")

    assert (response.status_code, response.json()) == (200, answered(given()))


def test_a_slower_run_is_polled_shown_and_exported_but_not_accepted(owner):
    problem = given([job(), job(2, skills=[1], description="<b>x</b>")])
    response = post(owner, problem)
    assert (response.status_code, response.json()["status"]) == (202, "queued")
    work()

    id = response.json()["id"]
    assert owner.api().get(f"/api/v1/runs/{id}/").json()["result"] == answered(problem)
    assert owner.api().post(f"/api/v1/runs/{id}/accept/").status_code == 409
    assert b"skills [1]" in owner.api().get(f"/api/v1/runs/{id}/export/csv/").content
    page = owner.browser().get(reverse("runs:detail", args=[id]), follow=True).content
    assert b"1 route, cost 2,002, 1 unassigned" in page
    assert b"&lt;b&gt;x" in page


def test_roads_are_named_and_never_give_way_to_the_estimate_unasked(owner, quick_worker):
    try:
        with stand_in() as server:
            matrices.configure(matrices.RoadNetwork(Osrm(server.url), cache))
            assert post(owner, by_coordinates()).json()["summary"]["travel"] == "roads"
        down = post(owner, by_coordinates([9.0, 53.0]))
        estimated = post(owner, by_coordinates(), "iterations=1&use_estimate=true")
    finally:
        matrices.configure(None)

    assert (down.status_code, down.json()["code"]) == (409, 3)
    assert estimated.json()["summary"]["travel"] == "estimate"


@pytest.mark.parametrize(
    ("problem", "query", "complaint"),
    [
        (given([job(colour="red")]), "", "jobs[0].colour: "),
        (given([job(id) for id in range(MAX_TASKS + 1)]), "", "up to 5,000 tasks"),
        (b" " * (MAX_BYTES + 1), "", "larger than 20 MB"),
        (b"", "", "not valid JSON"),
        (given(), "seconds=601", "600"),
    ],
    ids=["field", "tasks", "bytes", "empty", "seconds"],
)
def test_bad_input_starts_no_run(owner, problem, query, complaint):
    response = post(owner, problem, query)

    assert (response.status_code, response.json()["code"]) == (400, 2)
    assert complaint in response.json()["error"]
    assert owner.api().get("/api/v1/runs/").json()["count"] == 0


def test_a_client_of_vroom_express_works_unchanged(owner, quick_worker):
    with owner.scope:
        login = b64encode(f"any:{create_token(owner.membership, 'Client')}".encode()).decode()
        problem = given() | {"options": {"g": False, "t": 4, "x": 5, "l": 0.2}}
        response = Client().post(
            "/api/v1/vroom",
            problem,
            "application/json",
            headers={"Authorization": f"Basic {login}"},
        )
        assert (response.status_code, response.json()) == (200, answered(given()))
        assert Run.objects.get().typed_input.seconds == 0.2
