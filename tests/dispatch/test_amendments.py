"""Changing accepted routes, by the search and by hand."""

from decimal import Decimal

import pytest
from django.urls import reverse

from config.operations.housekeeping import keep_house
from planning.carriers.errors import Refused
from planning.dispatch import amending, current_plan, stop_reports, upkeep, watching
from planning.dispatch.models import Amendment, Tour
from planning.fleet.availability import free_shifts
from planning.network.editing import places_of
from planning.network.models import Request, Subcontractor, Vehicle
from planning.runs.models import Run
from planning.runs.services import accept, export, withdraw
from tests.dispatch.support import add_for_tomorrow as add
from tests.dispatch.support import at, done, send, status, tours
from tests.support import NEXT_DAY, load, planned, work

ACCEPTED = {"Van #1": "X Y y x"}


@pytest.fixture(autouse=True)
def _in_a_known_order(haulier):
    stops = [step("x", "delivery")]
    send(haulier, kind="move", stops=stops, vehicle="Van #1")
    Amendment.objects.all().delete()
    upkeep.day_as_it_stands(NEXT_DAY).units[0].tour.calls.update(is_by_hand=False)


def step(reference, action="pickup"):
    return {"reference": reference, "action": action}


def proposed(who, **options):
    started = send(who, "runs/routes", 202, amend=True, iterations=300, **options)
    work()
    return Run.objects.get(pk=started["id"])


def refusal(who, **wish):
    return send(who, status=409, **wish)["errors"][0]["message"]


def undo(who, made, status=200):
    return send(who, f"amendments/{made['id']}/undo", status)


def test_a_late_order_joins_a_route_where_a_new_plan_would_send_a_second_van(haulier):
    add("late", "A", "B")
    assert planned(haulier, NEXT_DAY).typed_result.cost > 250

    run = proposed(haulier)
    assert tours(NEXT_DAY) == ACCEPTED
    assert run.typed_result.added_cost == 0
    assert [(c.reference, c.before, c.after) for c in run.typed_result.changes] == [
        ("late", "", "Van #1")
    ]

    accept(run, haulier.user)
    assert "LATE" in tours(NEXT_DAY)["Van #1"]
    assert Request.objects.get(reference="late").vehicle == "Van #1"
    assert "late" in export(haulier.plan, "csv").text

    withdraw(run, haulier.user)
    assert (tours(NEXT_DAY), status("late")) == (ACCEPTED, "open")


def test_planned_work_moves_only_where_that_saves_more_than_the_set_amount(haulier):
    add("w", "A", "B")
    accept(planned(haulier, NEXT_DAY), haulier.user)
    add("late", "A", "B")
    both = current_plan.of_day(upkeep.day_as_it_stands(NEXT_DAY)).plan
    assert round(both.km) == 390 + 260

    watching.configure(haulier.user, move_cost=1000)
    assert [change.reference for change in proposed(haulier).typed_result.changes] == ["late"]
    watching.configure(haulier.user, move_cost=10)
    run = proposed(haulier)
    assert {change.reference for change in run.typed_result.changes} == {"late", "w"}
    assert run.typed_result.added_cost < -100


def test_a_search_leaves_what_was_placed_by_hand(haulier):
    send(haulier, kind="place", references=["y"], vehicle="Van #2")
    add("late", "A", "B")
    accept(proposed(haulier), haulier.user)
    assert Request.objects.get(reference="y").vehicle == "Van #2"


def test_an_ill_drivers_work_goes_to_another_van_and_his_is_offered_to_nobody(haulier):
    accept(run := proposed(haulier, take_out=["Van #1"]), haulier.user)

    assert list(tours(NEXT_DAY)) == ["Van #2"]
    assert all(1 not in shift.numbers for shift in free_shifts(NEXT_DAY, places_of()))
    assert "taken out" in refusal(haulier, kind="place", references=["x"], vehicle="Van #1")

    withdraw(run, haulier.user)
    assert tours(NEXT_DAY) == ACCEPTED


def test_what_is_aboard_stays_when_its_vehicle_is_taken_out(haulier, clock):
    clock(24 + 8)
    done("x")
    accept(proposed(haulier, take_out=["Van #1"]), haulier.user)

    assert tours(NEXT_DAY) == {"Van #1": "x", "Van #2": "Y y"}
    assert "has begun x" in refusal(haulier, kind="place", references=["x"], vehicle="Van #2")
    assert "has begun x" in refusal(haulier, kind="unplan", references=["x"])


def test_an_amendment_may_subcontract_and_its_undoing_takes_the_order_back(haulier):
    load(Subcontractor, "name,base_price\nCheap,5")
    watching.configure(haulier.user, move_cost=1000)
    add("back", "C", "A", weight_kg=2000)
    accept(run := proposed(haulier), haulier.user)
    assert (status("back"), run.typed_result.added_cost) == ("subcontracted", 5)

    withdraw(run, haulier.user)
    assert status("back") == "open"


@pytest.mark.parametrize(
    ("wish", "after"),
    [
        ({"kind": "place", "references": ["y"], "vehicle": "Van #2"}, ["X x", "Y y"]),
        ({"kind": "swap", "vehicle": "Van #1", "other": "Van #2"}, [None, "X Y y x"]),
        ({"kind": "unplan", "references": ["y"]}, ["X x", None]),
        ({"kind": "cancel", "references": ["x", "y"]}, [None, None]),
        ({"kind": "take_out", "vehicle": "Van #1"}, [None, None]),
        (
            {"kind": "move", "stops": [step("y")], "vehicle": "Van #1", "before": step("x")},
            ["Y X y x", None],
        ),
        ({"kind": "move", "stops": [step("y", "delivery")], "vehicle": "Van #2"}, ["X x", "Y y"]),
    ],
)
def test_each_change_costs_what_its_preview_said_and_can_be_undone(haulier, wish, after):
    def cost():
        return haulier.browser().get(haulier.plan.get_absolute_url()).context["plan"].cost

    before, preview = cost(), send(haulier, status=200, preview=True, **wish)
    assert tours(NEXT_DAY) == ACCEPTED

    made = send(haulier, **wish)
    assert [tours(NEXT_DAY).get(f"Van #{number}") for number in (1, 2)] == after
    assert made["added_cost"] == preview["added_cost"]
    assert abs(cost() - before - Decimal(made["added_cost"])) < 0.05

    undo(haulier, made)
    assert (tours(NEXT_DAY), status("x"), status("y")) == (ACCEPTED, "planned", "planned")
    undo(haulier, made, 409)


def test_a_broken_rule_is_named_before_the_drop_and_needs_confirming(haulier):
    add("heavy", "A", "C", weight_kg=1200)
    wish = {"kind": "place", "references": ["heavy"], "vehicle": "Van #1"}

    [fault] = send(haulier, status=200, preview=True, **wish)["faults"]
    assert "1,200 kg" in fault
    assert fault in refusal(haulier, **wish)
    send(haulier, confirmed=True, **wish)
    assert Tour.objects.get().breaks_rules


def test_a_change_to_what_a_colleague_has_moved_is_refused(haulier, clock):
    first = send(haulier, kind="place", references=["y"], vehicle="Van #2")
    said = refusal(haulier, kind="unplan", references=["y"], seen={"y": "Van #1"})
    assert said.startswith("Someone has moved y: it is on Van #2")

    clock(7, 1)
    second = send(haulier, kind="place", references=["x"], vehicle="Van #2")
    assert "has changed since" in undo(haulier, first, 409)["errors"][0]["message"]
    undo(haulier, second), undo(haulier, first)
    assert tours(NEXT_DAY) == ACCEPTED


@pytest.mark.parametrize(
    ("wish", "words"),
    [
        ({"kind": "unplan", "references": ["nobody"]}, "no order “nobody”"),
        ({"kind": "take_out", "vehicle": "Van #3"}, "No vehicle called “Van #3”"),
        ({"kind": "put_back", "vehicle": "Van #1"}, "not taken out"),
        ({"kind": "swap", "vehicle": "Van #1", "other": "Van #1"}, "two different"),
        ({"kind": "take_out", "vehicle": "Van #1", "day": "2020-01-01"}, "has passed"),
    ],
)
def test_an_impossible_change_says_why(haulier, wish, words):
    assert words in refusal(haulier, **wish)
    assert tours(NEXT_DAY) == ACCEPTED


def test_a_proposal_is_overtaken_only_by_a_change_to_its_own_vehicles(haulier):
    add("late", "A", "B")
    run = proposed(haulier)
    send(haulier, kind="take_out", vehicle="Van #2")
    assert not amending.why_overtaken(run, upkeep.day_as_it_stands(NEXT_DAY))

    send(haulier, kind="unplan", references=["y"])
    with pytest.raises(Refused, match="Van #1 has changed"):
        accept(run, haulier.user)
    again = proposed(haulier)
    assert list(Run.objects.filter(planner_key=amending.KEY)) == [again]


def test_an_expired_proposal_is_cleared_away(haulier, clock):
    add("late", "A", "B")
    proposed(haulier)
    clock(24 + 12)
    keep_house()
    assert not Run.objects.filter(planner_key=amending.KEY).exists()


def test_an_amended_day_runs_when_it_comes_and_its_sheets_outlast_it(haulier, clock):
    send(haulier, kind="place", references=["y"], vehicle="Van #2")
    clock(24 + 6)
    assert tours(NEXT_DAY) == {"Van #1": "X x", "Van #2": "Y y"}

    clock(24 + 12)
    for reference in "xy":
        done(reference), done(reference, "delivery")
    clock(72)
    upkeep.catch_up(at(72))
    lists = haulier.browser().get(reverse("routes:sheets", args=[haulier.plan.pk])).context["lists"]
    assert {each.label: each.route.references for each in lists} == {
        "Van #1": ["x"],
        "Van #2": ["y"],
    }
    assert not Tour.objects.exists()


def test_a_plan_can_still_change_after_its_first_pickup(haulier, clock):
    clock(24 + 8)
    done("x")
    stop_reports.record_trouble("Van #1", "delayed", minutes=10)
    add("late", "B", "C")
    accept(proposed(haulier), haulier.user)

    assert sorted(tours(NEXT_DAY)["Van #1"].split()) == ["LATE", "Y", "late", "x", "y"]
    assert status("x") == "under_way"


def test_withdrawing_the_plan_takes_its_amendments_along(haulier):
    add("late", "A", "B")
    send(haulier, kind="place", references=["late"], vehicle="Van #2")
    withdraw(haulier.plan, haulier.user)

    assert (tours(NEXT_DAY), status("late"), status("x")) == ({}, "open", "open")
    assert [shift.numbers for shift in free_shifts(NEXT_DAY, places_of())] == [(1, 2)]


def test_an_amendment_keeps_the_drivers_hours(haulier):
    load(Vehicle, "name,count,start,end,driving_rules,home_at_night\nVan,2,D,D,eu,yes")
    add("back", "C", "A", ready=13, due=16)
    add("out again", "A", "C", ready=16)
    run = proposed(haulier)

    assert not run.typed_result.unserved
    assert all(r.driving.total_seconds() <= 9 * 3600 for r in run.typed_result.routes)
    assert {route.name for route in run.typed_result.routes} == {"Van #1", "Van #2"}


def test_the_options_of_a_new_plan_do_not_go_with_amend(haulier):
    errors = send(haulier, "runs/routes", 400, amend=True, objective="vehicles")["errors"]
    errors += send(haulier, "runs/routes", 400, take_out=["Van #1"])["errors"]
    assert [error["field"] for error in errors] == ["objective", "take_out"]
