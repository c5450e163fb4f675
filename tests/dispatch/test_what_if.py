import pytest

from config import demo
from config.tasks import bring_courier_to_life
from planning.carriers.models import Carrier
from planning.carriers.scoping import carrier_scope
from planning.dispatch import punctuality
from planning.network.models import Fulfilment, Request, Status, Subcontractor
from planning.orders import commitments
from planning.runs.models import Run
from tests.dispatch.support import add, at, day, done, settle, tours
from tests.support import DAY, load, work


def replayed(member, **wish):
    wish |= {"day": DAY, "iterations": 50}
    response = member.api().post("/api/v1/runs/replays/", wish, format="json")
    assert response.status_code == 202, response.text
    work()
    return Run.objects.filter(planner_key="replay")


def test_a_day_is_replayed_under_each_strategy_and_tariff_and_nothing_changes(courier, clock):
    load(Subcontractor, "name,base_price\nFlat,100")
    clock(9)
    add("x", "A", "B", ready=9.5)
    runs = replayed(courier, tariff_levels=[1, 3])

    costs = {(r.typed_input.tariff_level, round(r.typed_result.costs.total)) for r in runs}
    assert (len(runs), costs) == (6, {(1, 100), (3, 260)})
    driven = next(r.typed_result.fates[0] for r in runs if r.typed_input.tariff_level == 3)
    assert driven.picked_up_at >= at(9, 59)  # It is an hour away, and unknown before nine.
    assert Request.objects.get().status == "open"
    assert courier.api().post(f"/api/v1/runs/{runs[0].pk}/accept/").status_code == 409
    assert "Hold the target" in courier.browser().get(runs[0].get_absolute_url()).text
    assert courier.api().get(f"/api/v1/runs/{runs[0].pk}/export/xlsx/").status_code == 200


def test_a_peak_adds_the_same_requests_for_every_strategy(courier, clock):
    for hour in range(8, 14):
        clock(hour)
        add(f"r{hour}", "A", "B", ready=hour, due=hour + 4)
    runs = replayed(courier, peak_factor=4, peak_start="10:00")

    extras = {tuple(f.reference for f in r.typed_result.fates if f.is_extra) for r in runs}
    assert len(extras) == 1
    assert len(extras.pop()) > 2


@pytest.mark.parametrize(
    ("data", "answer"),
    [({"tariff_levels": "1 dear"}, "Write numbers"), ({"day": "2020-01-01"}, "no orders for")],
)
def test_a_replay_that_cannot_start_says_why(courier, data, answer):
    form = {"day": DAY, "tariff_levels": "1", "peak_start": "10:00", "peak_hours": 2}
    assert answer in courier.browser().post("/dispatch/what-if/start/", form | data).text


def test_punctuality_counts_actual_deliveries_of_every_planner(courier, clock):
    add("own", "A", "B", due=9.5, customer="Bakery")
    settle()
    for reference, status in (("bought", Status.SUBCONTRACTED), ("flown", Status.PLANNED)):
        request = add(reference, "A", "B", due=12, customer="Bakery" * (reference == "flown"))
        commitments.commit({status: [request.to_row()]}, request.pk, Fulfilment.SCHEDULED)
        commitments.record_status(request, "delivered", at(12))
    clock(10)
    done("own"), done("own", "delivery")

    found = courier.api().get("/api/v1/punctuality/?days=1").json()
    counts = {
        group: {tally["name"]: (tally["on_time"], tally["delivered"]) for tally in found[group]}
        for group in ("by_day", "by_customer", "by_fulfilment")
    }
    assert counts == {
        "by_day": {str(DAY): (2, 3)},
        "by_customer": {"Bakery": (1, 2), "": (1, 1)},
        "by_fulfilment": {"own_fleet": (0, 1), "scheduled": (1, 1), "subcontractor": (1, 1)},
    }
    assert day().punctuality == pytest.approx(2 / 3)


def test_the_demos_courier_gets_its_history_and_a_running_day_once(clock, db):
    demo.load()
    courier = Carrier.objects.get(name=demo.COURIER_NAME)
    with carrier_scope(courier):
        counts = [bring_courier_to_life(str(courier.pk)) or Request.objects.count() for _ in "12"]

        assert counts[0] == counts[1]
        assert len(punctuality.report().by_day) >= 21
        assert tours()
