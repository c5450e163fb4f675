"""An order's events: their list, reports and corrections, and what its page makes of them."""

import ast
from datetime import timedelta
from pathlib import Path

import pytest

from planning.dispatch import stop_reports as board
from planning.dispatch import watching
from planning.dispatch.freezing import for_replanning
from planning.dispatch.models import Call
from planning.network import editing
from planning.network.models import Request, RequestEvent
from planning.runs.services import accept, withdraw
from planning.uploads import importing
from tests.dispatch import support as vans
from tests.door_to_door.support import at
from tests.lifecycle.support import kinds, last_event, named, page, post
from tests.support import NEXT_DAY, planned, work


@pytest.fixture
def courier(clock, owner):
    """Van #1 collects x in A at 08:00 and delivers it in B an hour later, and then y in C."""
    with owner.scope:
        vans.stock(vans.VEHICLES.replace("Van,2", "Van,1"))
        vans.add("x", "A", "B", ready=8, pickup_until=at(8).isoformat())
        vans.add("y", "B", "C", ready=9)
        owner.run = planned(owner)
        accept(owner.run, owner.user)
        yield owner


def advance(who, reference, status, hours=None, expected=200, **more):
    times = {} if hours is None else {"at": at(hours)}
    return post(
        who, f"requests/{named(reference).pk}/status", expected, status=status, **times, **more
    )


def fail(who, reference, action, expected=200):
    path = f"requests/{named(reference).pk}/fail"
    return post(who, path, expected, action=action, reason="nobody_there", note="<b>Shut</b>")


def near(instant, hours):
    return abs(instant - at(hours)) < timedelta(minutes=1)


def test_only_the_lifecycle_writes_a_status_or_a_commitment():
    root, found = Path(__file__).parents[2], []
    guarded = {"commitment", "picked_up_at", "delivered_at", "fulfilment"}
    for path in (
        p
        for app in ("planning", "exchange", "config", "dashboards")
        for p in (root / app).rglob("*.py")
    ):
        source = path.read_text()
        if "migrations" in path.parts or (
            "planning.network" not in source and "network" not in path.parts
        ):
            continue
        is_of_runs = "planning.runs.models import Status" in source
        names = guarded | (set() if is_of_runs else {"status"})
        for node in ast.walk(ast.parse(source)):
            is_set = isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
            is_update = isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "update"
            written = (
                {node.attr} if is_set else {k.arg for k in node.keywords} if is_update else set()
            )
            found += [f"{path.name}:{node.lineno}" for _ in written & names]
    assert found == []


def test_the_list_of_events_is_in_order_and_resumes_after_a_number(courier, clock, outsider):
    clock(8)
    advance(courier, "x", "under_way")
    api = courier.api()
    events = api.get("/api/v1/events/").json()["results"]
    assert [(e["number"], e["reference"], e["kind"], e["status"]) for e in events] == [
        (1, "x", "planned", "planned"),
        (2, "y", "planned", "planned"),
        (3, "x", "picked_up", "under_way"),
    ]
    assert (events[2]["source"], events[2]["actor"], events[2]["place"]) == (
        "api",
        "owner@example.org",
        "A",
    )
    assert events[0]["data"]["vehicle"] == "Van #1"
    assert [e["number"] for e in api.get("/api/v1/events/?after=2").json()["results"]] == [3]
    assert api.get("/api/v1/events/?after=two").status_code == 400
    assert outsider.api().get("/api/v1/events/").json()["results"] == []


def test_a_number_does_not_come_again_when_its_request_is_deleted(courier):
    advance(courier, "y", "cancelled")
    editing.delete(named("y"))
    advance(courier, "x", "cancelled")
    assert list(RequestEvent.objects.values_list("number", flat=True)) == [1, 4]


def test_a_request_says_what_carries_it_and_when_until_it_is_withdrawn(courier):
    def outlook():
        found = courier.api().get(f"/api/v1/requests/{named('x').pk}/").json()
        return found["vehicle"], found["expected_pickup"], found["expected_delivery"]

    assert outlook()[:2] == ("Van #1", f"{at(8):%Y-%m-%dT%H:%M:%SZ}")
    assert near(named("x").expected_delivery, 9)
    withdraw(courier.run, courier.user)
    assert (outlook(), kinds("x")) == ((None, None, None), ["planned", "released"])


@pytest.mark.parametrize("is_live", [False, True])
def test_a_late_pickup_moves_what_follows_with_the_board_on_or_off(courier, clock, is_live):
    watching.configure(courier.user, is_live=is_live)
    clock(8.5)
    advance(courier, "x", "under_way")
    assert near(named("x").expected_delivery, 9.5) and near(named("y").expected_delivery, 10.5)
    assert "<dd>On Van</dd>" in page(courier, named("x"))


def test_the_page_says_when_an_expected_time_has_passed_with_no_report(courier, clock):
    assert "In A" in page(courier, named("x"))
    clock(12)
    text = page(courier, named("x"))
    assert "has not been reported" in text and "That has passed, with no report" in text


def test_the_export_has_status_and_actual_times_and_uploads_again_unchanged(courier, clock):
    clock(10)
    advance(courier, "x", "under_way", 8)
    advance(courier, "x", "delivered", 9.25)
    export = courier.api().get("/api/v1/requests/export/csv/")
    header, x, y = export.text.splitlines()
    assert header.endswith(",status,picked_up_at,delivered_at,charged,cost,margin,co2e_kg")
    assert y.split(",")[-7:-4] == ["planned", "", ""]
    assert f"delivered,{at(8):%Y-%m-%d %H:%M},{at(9.25):%Y-%m-%d %H:%M},," in x
    assert importing.preview(Request, export.content).unchanged == 2


def test_a_corrected_time_keeps_the_old_entry_and_has_to_fit_its_neighbours(courier, clock):
    clock(12)
    advance(courier, "x", "under_way", 8)
    advance(courier, "x", "delivered", 11)
    number = last_event("x", "delivered").number
    [correction] = post(courier, f"events/{number}/correct", 201, at=at(9))
    assert (correction["corrects"], named("x").delivered_at) == (number, at(9))
    assert (last_event("x", "delivered").at, "First given as" in page(courier, named("x"))) == (
        at(11),
        True,
    )
    assert "before another report" in post(courier, f"events/{number}/correct", 409, at=at(7))
    assert "in the future" in post(courier, f"events/{number}/correct", 409, at=at(13))
    assert "after another report" in post(courier, f"events/{number - 1}/correct", 409, at=at(10))
    assert "no report" in post(courier, "events/1/undo", 409)


def test_reports_are_undone_from_the_last_and_the_board_follows(courier, clock):
    watching.configure(courier.user, is_live=True)
    for hours, action in ((8, "pickup"), (9, "delivery")):
        clock(hours)
        vans.done("x", action)
    picked_up, delivered = (last_event("x", kind).number for kind in ("picked_up", "delivered"))
    assert "more has happened" in post(courier, f"events/{picked_up}/undo", 409)
    post(courier, f"events/{delivered}/undo", 201)
    assert (named("x").status, named("x").delivered_at) == ("under_way", None)
    assert "x" in vans.tours()["Van #1"]
    assert "undone already" in post(courier, f"events/{delivered}/undo", 409)
    post(courier, f"events/{picked_up}/undo", 201)
    assert (named("x").status, vans.tours()["Van #1"][0]) == ("planned", "X")
    vans.done("x")
    assert named("x").picked_up_at == at(9)


def test_a_delay_of_a_vehicle_reaches_its_requests_and_can_be_undone(courier, clock):
    clock(7.5)
    delay = board.record_trouble("Van #1", "delayed", 300)
    assert near(named("x").expected_delivery, 14) and kinds("x")[-1] == "delayed"
    post(courier, f"board/trouble/{delay.pk}/undo")
    assert near(named("x").expected_delivery, 9)


def test_a_time_days_from_the_plan_is_asked_about_on_the_page(courier, clock):
    clock(24 * 3 + 9)
    browser, url = courier.browser(), f"/requests/{named('x').pk}/status/"
    asked = browser.post(url, {"status": "under_way"})
    assert ("3 days after the planned time" in asked.text, named("x").status) == (True, "planned")
    browser.post(url, dict(asked.context["fields"]) | {"confirmed": "true"})
    browser.post(url, {"status": "delivered", "at": "2199-01-01T10:00"})
    assert named("x").status == "under_way"


def test_the_released_call_takes_any_time_unless_it_asks_for_the_check(courier):
    assert "future" in advance(courier, "x", "under_way", 8, 409, confirmed=False)
    assert "confirmed=true" in advance(courier, "x", "under_way", -70, 409, confirmed=False)
    assert advance(courier, "x", "under_way", -70)["status"] == "under_way"


def test_a_failed_pickup_leaves_the_tour_and_is_tried_again_on_another_day(courier, clock):
    watching.configure(courier.user, is_live=True)
    clock(8)
    assert "cannot fail now" in fail(courier, "x", "delivery", 409)
    assert fail(courier, "x", "pickup")["failed"] == "pickup"
    assert vans.tours() == {"Van #1": "Y y"}
    assert "1 order with a failed" in courier.browser().get("/").text
    assert "&lt;b&gt;Shut" in page(courier, named("x"))
    assert "nothing to return" in post(
        courier, f"requests/{named('x').pk}/return", 409, day=NEXT_DAY
    )
    post(courier, f"requests/{named('x').pk}/retry", day=NEXT_DAY)
    x = named("x")
    assert (x.status, x.failed, x.ready, x.due, x.origin.code) == ("open", "", at(32), at(44), "A")
    assert planned(courier, NEXT_DAY).typed_result.references == ["x"]


def test_an_undone_failure_puts_the_request_back_to_be_planned(courier, clock):
    watching.configure(courier.user, is_live=True)
    clock(8)
    fail(courier, "x", "pickup")
    post(courier, f"events/{last_event('x', 'attempt_failed').number}/undo", 201)
    assert (
        named("x").status,
        named("x").failed,
        Call.objects.filter(request=named("x")).count(),
    ) == ("open", "", 0)


@pytest.fixture
def refused(courier, clock):
    """The delivery of x has failed at 09:00, with the board on."""
    watching.configure(courier.user, is_live=True)
    clock(8)
    vans.done("x")
    clock(9)
    fail(courier, "x", "delivery")
    return courier


def test_goods_that_could_not_be_delivered_still_take_room_on_the_vehicle(refused):
    [shift] = for_replanning(vans.day()).workload.shifts
    assert shift.vehicle.capacity_kg == 900


def test_a_failed_delivery_is_tried_again_from_the_depot(refused, clock):
    path = f"requests/{named('x').pk}"
    assert "still on the vehicle" in post(refused, f"{path}/retry", 409, day=at(9).date())
    post(refused, f"{path}/retry", day=NEXT_DAY)
    x = named("x")
    assert (x.status, x.origin.code, x.destination.code, x.due) == ("open", "D", "B", at(44))
    assert "cannot become cancelled" in advance(refused, "x", "cancelled", expected=409)
    assert "Before: from A" in page(refused, x)
    advance(refused, "y", "cancelled")
    clock(30)
    work()
    vans.settle()
    vans.done("x")
    clock(33)
    vans.done("x", "delivery")
    assert (named("x").status, named("x").picked_up_at, named("x").delivered_at) == (
        "delivered",
        at(8),
        at(33),
    )


def test_returned_goods_go_back_to_their_sender_and_count_as_no_delivery(refused, clock):
    post(refused, f"requests/{named('x').pk}/return", day=NEXT_DAY)
    assert (named("x").origin.code, named("x").destination.code, named("x").due) == ("D", "A", None)
    accept(planned(refused, NEXT_DAY), refused.user)
    clock(34)
    assert advance(refused, "x", "delivered")["status"] == "returned"
    assert named("x").delivered_at is None
    assert refused.api().get("/api/v1/punctuality/").json()["total"]["delivered"] == 0


def test_the_overview_counts_finished_work_and_shows_tomorrows_beside_todays(courier, clock):
    clock(9)
    advance(courier, "x", "delivered")
    vans.add("today", "A", "B", ready=10)
    vans.add("tomorrow", "A", "B", ready=30, due=40)
    reply = courier.browser().get("/")
    assert dict(reply.context["tiles"]) == {
        "open": 2,
        "planned": 1,
        "under_way": 0,
        "subcontracted": 0,
        "delivered": 1,
    }
    assert "1 open order for today" in reply.text and "1 open order for tomorrow" in reply.text
