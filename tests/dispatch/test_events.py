import pytest
from django.db import transaction
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from planning.carriers.errors import Refused
from planning.dispatch import stop_reports
from planning.dispatch.freezing import for_replanning
from planning.dispatch.models import Call, Event
from planning.network.models import Request
from planning.orders import commitments
from tests.dispatch.support import add, at, day, done, settle, status, tours


@pytest.fixture
def running(courier, clock):
    """At 09:00, with x picked up at 08:00."""
    add("x", "A", "C")
    add("y", "B", "C", ready=9)
    add("tomorrow", "A", "B", ready=30, due=40)
    settle()
    clock(9)
    done("x", at=at(8))
    return courier


def report(member, reference, action, event, **more):
    data = {"reference": reference, "action": action, "event": event, **more}
    return member.api().post("/api/v1/board/stop-events/", data, format="json")


@pytest.mark.parametrize(
    ("event", "more", "answer"),
    [
        (("z", "pickup", "arrived"), {}, "You have no order “z”"),
        (("tomorrow", "pickup", "arrived"), {}, "not on the board. The order is open"),
        (("x", "pickup", "completed"), {}, "completed already"),
        (("x", "pickup", "arrived"), {}, "completed already"),
        (("y", "delivery", "completed"), {}, "has not been picked up"),
        (("y", "pickup", "arrived"), {"at": at(7, 30)}, "before the last report"),
        (("y", "pickup", "arrived"), {"at": at(10)}, "in the future"),
    ],
)
def test_a_report_that_cannot_be_true_is_refused_and_changes_nothing(running, event, more, answer):
    before = day().fingerprint
    response = report(running, *event, **more)

    assert response.status_code == 409
    assert answer in response.json()["errors"][0]["message"]
    assert (day().fingerprint, Event.objects.count()) == (before, 1)


def test_a_vehicle_is_at_one_place_at_a_time(running):
    assert report(running, "y", "pickup", "arrived").status_code == 201
    assert "already" in report(running, "y", "pickup", "arrived").text
    assert "still at the pickup of y" in report(running, "x", "delivery", "arrived").text


def test_a_driver_may_take_the_stops_in_another_order(running):
    done("x", "delivery")

    assert tours() == {"Van #1": "Y y"}
    assert for_replanning(day()).workload.requests[0].reference == "y"


def test_a_delivery_counts_from_the_start_of_unloading(running, clock):
    stop_reports.record_at_stop("x", "delivery", "arrived")
    clock(21)
    done("x", "delivery")

    assert Request.objects.get(reference="x").delivered_at == at(9)


def test_a_repeated_delay_counts_once(running):
    delay = {"vehicle": "Van #1", "event": "delayed", "minutes": 30, "key": "message 7"}
    before, api = day().units[0].to_do[0].arrival, running.api()
    answers = [api.post("/api/v1/board/trouble/", delay).status_code for _ in range(2)]

    assert answers == [201, 409]
    assert (day().units[0].to_do[0].arrival - before).seconds == 1800


@pytest.mark.parametrize(
    ("data", "answer"),
    [
        ({"vehicle": "Van #3", "event": "broke_down"}, "No vehicle on the board"),
        ({"vehicle": "Van #1", "event": "repaired"}, "has not broken down"),
        ({"vehicle": "Van #1", "event": "delayed"}, "how many minutes"),
        ({"vehicle": "Van #1", "event": "delayed", "minutes": -1}, "Delay (minutes)"),
    ],
)
def test_bad_trouble_gets_a_message_on_the_page(running, data, answer):
    page = running.browser().post("/dispatch/trouble/", data | {"key": "1"}, follow=True)
    assert answer in page.text


def test_the_board_follows_what_is_recorded_on_a_requests_own_page(running):
    commitments.record_status(Request.objects.get(reference="x"), "delivered")
    assert tours() == {"Van #1": "Y y"}
    commitments.record_status(Request.objects.get(reference="y"), "cancelled")
    assert tours() == {}


PLACES = st.sampled_from("DABC")
HAPPENINGS = st.one_of(
    st.tuples(st.just("request"), PLACES, PLACES, st.sampled_from([100, 600])),
    st.tuples(st.sampled_from(["arrived", "completed"]), st.integers(0, 1)),
    st.tuples(st.sampled_from(list(stop_reports.Trouble)), st.integers(1, 2)),
)


@settings(max_examples=12, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(HAPPENINGS, min_size=6, max_size=10))
def test_no_replanning_changes_the_past_or_loses_a_request(running, clock, happenings):
    with transaction.atomic():
        for step, happening in enumerate(happenings):
            clock(9, 25 * step)
            _let_happen(step, *happening)
            begun = [
                (s.call.pk, u.name) for u in day().units for s in u.stops if s.state != "planned"
            ]
            aboard = _calls(request__status="under_way", action="delivery")
            settle()

            assert set(begun) <= {(call.pk, str(call.tour)) for call in Call.objects.all()}
            assert _calls(request__status="under_way", action="delivery") == aboard
            held = Request.objects.filter(status__in=["planned", "under_way"])
            assert set(_calls(action="delivery", completed_at=None)) == set(map(str, held))
            assert status("tomorrow") == "open"
        transaction.set_rollback(True)


def _calls(**which):
    return {str(call.request): str(call.tour) for call in Call.objects.filter(**which)}


def _let_happen(step, kind, *details):
    try:
        if kind == "request":
            add(f"r{step}", *details[:2], weight_kg=details[2])
        elif kind in list(stop_reports.Trouble):
            stop_reports.record_trouble(f"Van #{details[0]}", kind, minutes=40)
        else:
            for stop in day().units[details[0]].to_do[:1]:
                stop_reports.record_at_stop(stop.call.request.reference, stop.call.action, kind)
    except Refused:
        pass  # Such as a repair with no breakdown.
