from datetime import UTC, datetime, time, timedelta

import pytest

from planning.carriers.errors import Refused
from planning.consolidation import dates, load_lists, yard
from planning.consolidation.inputs import Schedule
from planning.consolidation.models import Sailing
from planning.consolidation.results import Way
from planning.network.models import Location, Request, Status
from planning.orders.commitments import record_status
from planning.runs import services as runs
from planning.tables.requests import RequestRow
from tests.consolidation.support import MONDAY, book, corridor, in_force, listed, ways
from tests.support import load


@pytest.fixture
def barge(owner):
    with owner.scope:
        yield corridor()


@pytest.fixture
def proposal(barge):
    """Both stops cost 750, as do a stop at TB and a truck to TA."""
    book(a=("TA", 0, 0), b1=("TB", 0, 0), b2=("TB", 0, 1), b3=("TB", 0, 2), b4=("TB", 0, 9))
    book(soon=("TB", 1, 2))
    return listed(barge)


def statuses():
    return dict(Request.objects.values_list("reference", "status"))


def test_the_simple_rule_is_cheapest_then_fullest_then_most_urgent(proposal):
    loaded = dict.fromkeys(["b1", "b2"], "load")
    assert ways(proposal).items() >= (loaded | {"b4": "hold", "soon": "hold"}).items()
    assert proposal.typed_result.costs.today == 750
    assert "No policy" in proposal.typed_result.why_simple


def test_accepting_commits_once_and_withdrawing_undoes_it(owner, barge, proposal):
    run, rival = load_lists.move(proposal, "a", Way.TRUCK), listed(barge)
    runs.accept(run, owner.user)
    assert statuses().items() >= {"a": "subcontracted", "b1": "planned", "b4": "open"}.items()
    assert Sailing.objects.values_list("trip_cost", "truck_cost").get() == (250, 500)
    with pytest.raises(Refused, match="has an accepted load list"):
        runs.accept(rival, owner.user)
    with pytest.raises(Refused, match="Withdraw it"):
        load_lists.move(run, "b2", Way.HOLD)
    assert "b1" not in ways(listed(barge, 1))
    runs.withdraw(run, owner.user)
    assert set(statuses().values()) == {"open"} and not Sailing.objects.exists()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda: book(b4=("TB", 0, 3)), "changed or deleted.*b4"),
        (lambda: book(rush=("TA", 0, 0)), "cannot wait: rush"),
        (lambda: corridor(capacity=2), "Heron barge was changed"),
        (lambda: record_status(Request.objects.get(reference="b1"), Status.CANCELLED), "b1"),
    ],
)
def test_a_stale_list_is_refused_and_commits_nothing(owner, proposal, change, message):
    change()
    with pytest.raises(Refused, match=message):
        runs.accept(proposal, owner.user)
    assert not Request.objects.exclude(commitment=None).exists()


def test_a_new_container_that_can_wait_does_not_spoil_a_list(owner, proposal):
    book(relaxed=("TA", 0, 4))
    runs.accept(proposal, owner.user)
    assert statuses()["relaxed"] == "open"


@pytest.mark.parametrize(
    ("reference", "way", "message"),
    [
        ("b1", Way.HOLD, "b1 cannot wait"),
        ("soon", Way.LOAD, "not ready"),
        ("b4", Way.LOAD, "no room for b4"),
        ("nobody", Way.TRUCK, "not on this load list"),
    ],
)
def test_an_impossible_move_is_refused(proposal, reference, way, message):
    with pytest.raises(Refused, match=message):
        load_lists.move(proposal, reference, way)


def test_a_move_is_priced_today_and_later_and_can_be_undone(barge):
    in_force(barge)
    book(b1=("TB", 0, 0), b2=("TB", 0, 1))
    run = listed(barge)
    assert ways(run) == {"b1": "load", "b2": "load"}
    held = load_lists.move(run, "b2", Way.HOLD).typed_result.costs
    assert held.today == 250 and 0 < held.later < 600
    trucked = load_lists.move(run, "b2", Way.TRUCK).typed_result.costs
    assert (trucked.today, trucked.later) == (850, 0)
    assert load_lists.reset(run).typed_result == run.typed_result


def test_a_policy_sails_early_where_waiting_would_overfill_tomorrows_barge(barge):
    book(**{f"b{n}": ("TB", 0, 1) for n in range(5)})
    assert set(ways(listed(barge)).values()) == {"hold"}
    in_force(barge)
    plan = listed(barge).typed_result
    assert len(plan.going(Way.LOAD)) == 3
    assert plan.costs.today > plan.simple_costs.today and plan.saving > 500


def test_what_meets_no_sailing_goes_by_truck_and_what_is_overdue_leaves(owner):
    with owner.scope:
        barge = corridor(sailing_days=[0, 3], capacity=9)
        book(old=("TB", -9, -5), late=("TB", -2, -1), tue=("TB", 0, 1), between=("TB", 1, 2))
        book(thu=("TA", 0, 3), far=("TA", 20, 21))
        load(Request, "reference,origin,destination\nundated,INL,TB")
        run = listed(barge)
        assert ways(run) == {
            **dict.fromkeys(["old", "tue", "undated"], "load"),
            **dict.fromkeys(["late", "between"], "truck"),
            **dict.fromkeys(["thu", "far"], "hold"),
        }
        assert [entry.reference for entry in run.typed_result.entries if entry.is_overdue] == [
            "old"
        ]
        on_tuesday = ways(listed(barge, 1))
        assert "load" not in on_tuesday.values() and on_tuesday["old"] == "truck"


def test_the_day_to_plan_is_the_first_open_sailing_with_something_ready(owner):
    with owner.scope:
        barge = corridor(sailing_days=[0, 3])
        book(box=("TA", 1, 9))
        assert yard.next_day_to_plan(barge.terms()) == MONDAY + timedelta(3)
        runs.accept(listed(barge, 3), owner.user)
        assert yard.next_day_to_plan(barge.terms()) == MONDAY + timedelta(7)
        load(Request, "reference,origin,destination,due\nold,INL,TA,2020-01-01 10:00")
        assert yard.next_day_to_plan(barge.terms()) == yard.today(barge.terms())
        assert "1 container cannot wait" in owner.browser().get("/").text
        with pytest.raises(Refused, match="is past"):
            load_lists.start(barge, owner.user, MONDAY.replace(year=2020))


def test_days_follow_the_departure_time_at_the_origin(barge):
    zone, schedule = Location.objects.get(code="INL").zone, Schedule(time(18), transit_hours=12)

    def days(**times):
        instants = {name: datetime(2030, 7, *at, tzinfo=UTC) for name, at in times.items()}
        row = RequestRow(reference="r", origin="INL", destination="TA", **instants)
        return [limit(row, schedule, zone).day for limit in (dates.first_day, dates.last_day)]

    assert days(ready=(1, 16, 0), due=(5, 4, 0)) == [1, 4]
    assert days(ready=(1, 16, 1), due=(5, 3, 59)) == [2, 3]
    assert days(ready=(1, 6), deliver_from=(3, 4), pickup_until=(3, 20), due=(9, 4)) == [2, 3]


def test_the_page_and_the_export_keep_text_as_text_and_drop_what_was_cancelled(owner, proposal):
    page = owner.browser().get(proposal.get_absolute_url()).text
    assert "&lt;b&gt;Birch" in page and "<b>Birch" not in page
    runs.accept(proposal, owner.user)
    record_status(Request.objects.get(reference="b2"), Status.CANCELLED)
    sheet = runs.export(proposal, "csv").text
    assert f"{MONDAY},load,b1,TB,<b>Birch</b> quay,'=1+1" in sheet and "b2" not in sheet
    assert runs.export(proposal, "xlsx").content.startswith(b"PK")
