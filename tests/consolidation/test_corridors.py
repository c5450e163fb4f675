from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.consolidation import corridors, policies
from planning.consolidation.models import Corridor
from planning.network import editing
from planning.network.models import Location, Request
from planning.runs import services as runs
from planning.solvers.consolidation.problem import Arrivals, Method
from tests.consolidation.support import (
    CORRIDOR,
    MONDAY,
    PLACES,
    book,
    corridor,
    in_force,
    listed,
    trained,
)
from tests.support import load, work

TABLE = "TA: 250\nTB: 300\nTA+TB: 800.5"


@pytest.fixture(autouse=True)
def places(owner):
    with owner.scope:
        load(Location, PLACES)
        yield dict(Location.objects.values_list("code", "pk"))


def as_shown(page):
    """What a browser would send back, untouched."""
    form = page.context["form"]
    parts = form, form.terminals.management_form, *form.terminals
    return {f.html_name: f.value() for part in parts for f in part if f.value() is not None}


@pytest.fixture
def add(owner, places):
    def post(changes):
        browser, url = owner.browser(), reverse("consolidation:add")
        typed = {"name": "Typed", "origin": places["INL"]}
        for row, code in enumerate(("TA", "TB")):
            typed |= {f"rows-{row}-location": places[code], f"rows-{row}-truck_price": 400}
        return browser.post(url, as_shown(browser.get(url)) | typed | changes, follow=True)

    return post


def test_the_forms_defaults_work_and_a_table_outlives_a_new_code(add):
    assert "table of 3 sets" in add({"trip_costs": TABLE}).text
    editing.save(Location.objects.get(code="TA"), {"code": "NEW"})
    problem = Corridor.objects.get().terms().problem
    assert problem.trip_cost(["NEW", "TB"]) == 800.5
    assert [(t.share, round(t.km)) for t in problem.terminals] == [(0.5, 160), (0.5, 173)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rows-0-share": 30, "rows-1-share": 60}, "terminals add up to 90%"),
        ({"rows-0-share": 100}, "TB has no share"),
        ({"rows-1-km": 3}, "TA has no km"),
        ({"rows-1-truck_price": ""}, "TB needs a truck price"),
        ({"window_days": "1: 50%, 2: 60%"}, "days to wait add up to 110%"),
        ({"window_days": "40"}, "from 0 to 14, not 40"),
        ({"release_days": "soon"}, "“soon” is not like"),
        ({"trip_costs": "TA: 1\nTB: 2"}, "a trip to TA + TB is missing"),
        ({"trip_costs": f"{TABLE}\nTX: 3"}, "TX is not one of"),
        ({"fit": "on"}, "The last 12 weeks have 0"),
        ({"more": ""}, 'name="rows-7-location"'),
    ],
)
def test_a_fault_is_named_and_what_was_typed_stays(add, changes, message):
    page = add(changes).text
    assert message in page and 'value="Typed"' in page
    assert not Corridor.objects.exists()


def test_the_pattern_is_fitted_to_when_requests_were_booked(owner):
    barge, today = corridor(), timezone.localdate()
    monday = today - timedelta(days=today.weekday() + 21)
    # Three on each of three Mondays and one on two Wednesdays, with none on the Wednesday between.
    for number, days in enumerate([0, 0, 0, 2, 7, 7, 7, 14, 14, 14, 16]):
        ready = (monday - MONDAY).days + days + 1
        book(**{f"p{number}": ("TB" if number else "TA", ready, ready + 2)})
        entered = timezone.now().replace(hour=10) - (today - monday) + timedelta(days)
        Request.objects.filter(reference=f"p{number}").update(created_at=entered)
    owner.browser().post(reverse("consolidation:fit", args=[barge.pk]))
    problem = Corridor.objects.get().terms().problem
    assert problem.arrivals == Arrivals.of({0: 0.167, 1: 0.333, 3: 0.5}, {1: 1}, {2: 1}, [0, 2])
    assert [terminal.share for terminal in problem.terminals] == [0.091, 0.909]


def test_the_pattern_can_be_fitted_to_a_file_whose_requests_are_not_imported(owner):
    barge = corridor(arrivals=CORRIDOR["arrivals"] | {"release_days": {"2": 1}})
    rows = (f"{d},INL,TA,2020-03-{d:02} 08:00,2020-03-{d + 4:02} 08:00" for d in range(1, 15))
    past = "\n".join(["reference,origin,destination,ready,due", *rows])

    def fit(text):
        file, url = (
            SimpleUploadedFile("past.csv", text.encode()),
            reverse("consolidation:fit", args=[barge.pk]),
        )
        return owner.browser().post(url, {"file": file}, follow=True).text

    assert "past.csv: row 2, column destination" in fit(past.replace("TA", "Nowhere", 1))
    assert "is fitted" in fit(past) and not Request.objects.exists()
    problem = Corridor.objects.get().terms().problem
    assert problem.arrivals == Arrivals.of({1: 1}, {2: 1}, {3: 1})
    assert [terminal.share for terminal in problem.terminals] == [0.966, 0.034]


def test_a_policy_goes_stale_with_its_corridor_but_not_with_a_new_name(owner):
    barge, browser = corridor(), owner.browser()
    accepted, waiting = in_force(barge), trained(barge)
    url = reverse("consolidation:edit", args=[barge.pk])
    browser.post(url, as_shown(browser.get(url)) | {"name": "Renamed"})
    assert policies.status(accepted, Corridor.objects.get(name="Renamed").terms()) == "trained"

    browser.post(url, as_shown(browser.get(url)) | {"capacity": 4})
    for page in ("/", barge.get_absolute_url(), accepted.get_absolute_url()):
        assert "is stale" in browser.get(page).text
    book(box=("TA", 0, 0))
    assert "stale" in listed(Corridor.objects.get()).typed_result.why_simple
    with pytest.raises(Refused, match="Train again"):
        runs.accept(waiting, owner.user)


def test_the_simple_rule_is_recommended_where_nothing_can_wait(owner):
    barge = corridor(arrivals=CORRIDOR["arrivals"] | {"window_days": {"0": 1}})
    run = in_force(barge, Method.LEARNED, iterations=2, with_paper=True)
    page = owner.browser().get(run.get_absolute_url()).text
    assert "We recommend the simple rule" in page and "Published method" in page
    book(box=("TA", 0, 0))
    assert "nothing better" in listed(barge).typed_result.why_simple


def test_on_a_weekly_schedule_training_comes_close_to_the_exact_policy():
    arrivals = CORRIDOR["arrivals"] | {"weekdays": [0, 1, 2, 3, 4]}
    barge = corridor(sailing_days=[0, 1, 2, 4], arrivals=arrivals)
    best = trained(barge).typed_result
    run = in_force(barge, Method.LEARNED, iterations=30)
    assert best.is_recommended and run.typed_result.rivals == best.rivals
    assert run.typed_result.record.cost.mean == pytest.approx(best.record.cost.mean, rel=0.005)
    assert "Trained policy" in runs.export(run, "csv").text


@pytest.mark.parametrize("method", [Method.LEARNED, Method.PAPER])
def test_a_stored_policy_decides_the_day(method):
    barge = corridor(capacity=2)
    in_force(barge, method, iterations=20 if method == Method.LEARNED else 300)
    book(**{f"b{n}": ("TB", 0, 1) for n in range(4)})
    assert listed(barge).summary.startswith("2 to load, 2 to hold")


def test_the_exact_method_declines_a_large_corridor_and_a_crowded_yard():
    barge = corridor()
    in_force(barge)
    book(**{f"b{n}": (("TA", "TB")[n % 2], 0, 2) for n in range(400)})
    assert "More containers wait" in listed(barge).typed_result.why_simple
    run = trained(corridor(arrivals=CORRIDOR["arrivals"] | {"freights_per_day": {"40": 1}}))
    assert run.status == "refused" and "Train by simulation" in run.error


def test_a_deleted_corridors_runs_can_still_be_read(owner):
    barge = corridor()
    book(box=("TA", 0, 0))
    made = trained(barge), listed(barge)
    with pytest.raises(Refused, match="used by terminal TB of Heron barge"):
        editing.delete(Location.objects.get(code="TB"))
    corridors.delete(barge, owner.user)
    assert [owner.browser().get(run.get_absolute_url()).status_code for run in made] == [200, 200]
    with pytest.raises(Refused, match="has been deleted"):
        runs.accept(made[1], owner.user)


def test_the_api_goes_from_a_corridor_to_an_accepted_list(owner):
    api = owner.api()

    def post(path, body=None, status=200):
        response = api.post(f"/api/v1/{path}/", body, format="json")
        assert response.status_code == status, response.text
        work()
        return response.json()

    made = post("corridors", CORRIDOR, 201)
    path = f"corridors/{made['id']}"
    assert api.put(f"/api/v1/{path}/", made, format="json").json() == made
    post(f"runs/{post(f'{path}/train', {'method': 'exact'}, 202)['id']}/accept")
    assert api.get(f"/api/v1/{path}/").json()["policy"]["status"] == "trained"
    book(box=("TA", 0, 0))
    run = post(f"{path}/plan", status=202)["id"]
    moved = post(f"load-lists/{run}/move", {"reference": "box", "way": "truck"})
    assert moved["result"]["costs"] == {"trip": 0, "trucks": 500, "later": 0}
    post(f"load-lists/{run}/reset")
    post(f"runs/{run}/accept")
    [sailing] = api.get(f"/api/v1/{path}/sailings/").json()["results"]
    assert (sailing["day"], sailing["loaded"], sailing["trip_cost"]) == (str(MONDAY), 1, "250.00")

    table = {"name": "Other", "trip_costs": [{"destinations": ["TA"], "cost": 1}]}
    [fault] = post("corridors", CORRIDOR | table, 400)["errors"]
    assert (fault["field"], fault["message"]) == (
        "trip_costs",
        "The cost of a trip to TB is missing.",
    )
