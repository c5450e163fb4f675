"""What has left is neither offered, nor accepted, nor withdrawn, whichever planner it is."""

from datetime import timedelta

import pytest

from exchange.models import Round
from planning.carriers.errors import Refused
from planning.consolidation import load_lists
from planning.consolidation.models import Sailing
from planning.consolidation.results import Way
from planning.network.models import Request
from planning.runs.services import accept, discard, withdraw
from tests.consolidation import support as barges
from tests.dispatch import support as vans
from tests.door_to_door.support import at
from tests.exchange.support import awarded, confirm, neighbours, statuses
from tests.express.support import planned_batch
from tests.lifecycle.support import (
    add,
    book,
    by_express,
    named,
    offered,
    options,
    page,
    post,
    route,
)
from tests.support import DAY, planned

TO_MONDAY = (barges.MONDAY - DAY) / timedelta(hours=1)


@pytest.fixture
def courier(clock, owner):
    with owner.scope:
        vans.stock()
        vans.add("x", "A", "B", ready=8)
        yield owner


@pytest.fixture
def barge(clock, owner):
    """On Monday morning. It sails at 17:00 UTC."""
    clock(TO_MONDAY + 9)
    with owner.scope:
        corridor = barges.corridor()
        barges.book(b1=("TB", 0, 0), b2=("TB", 0, 2))
        yield corridor


def test_door_to_door_neither_offers_nor_books_a_truck_that_has_left(lines, clock):
    add("D")
    early = options(lines, "D")
    clock(6.1)
    assert offered(options(lines, "D")) == ["T2"]
    with pytest.raises(Refused, match="T1 has left"):
        book(lines, early, "T1")
    assert "Book this option" not in lines.browser().get(f"/door-to-door/{early.pk}/?option=1").text
    assert book(lines, early, "T2").stage == "booked"


def test_options_for_a_past_deadline_are_a_what_if(lines, clock):
    add("D")
    clock(30)
    run = options(lines, "D")
    assert (run.state, offered(run)) == ("what-if", ["T1", "T2"])
    with pytest.raises(Refused, match="what-if"):
        book(lines, run, "T1")


def test_an_express_plan_expires_with_its_first_departure(lines, clock):
    add("E")
    run = planned_batch(lines)
    clock(6.1)
    assert (run.accept_by, run.state) == (at(6), "expired")
    with pytest.raises(Refused, match="overtaken"):
        accept(run, lines.user)
    accept(planned_batch(lines, until=at(6)), lines.user)
    assert route("E") == ["T2", "N2"]


def test_an_express_batch_for_a_past_period_is_a_what_if(lines, clock):
    add("E")
    clock(100)
    run = planned_batch(lines)
    assert (run.state, len(run.typed_result.plan.routed)) == ("what-if", 1)
    assert "what-if" in post(lines, f"runs/{run.pk}/accept", 409)


def test_a_routes_plan_for_a_past_day_is_labelled_and_cannot_be_accepted(courier, clock):
    clock(30)
    run = planned(courier)
    text = page(courier, run)
    assert (run.state, "What-if" in text, f"{run.pk}/accept/" in text) == ("what-if", True, False)
    with pytest.raises(Refused, match="what-if"):
        accept(run, courier.user)


@pytest.mark.parametrize(("minutes", "is_accepted"), [(14, True), (16, False)])
def test_an_own_vehicle_waits_a_quarter_of_an_hour_for_the_word(
    courier, clock, minutes, is_accepted
):
    clock(9)
    run = planned(courier)
    clock(9 + minutes / 60)
    post(courier, f"runs/{run.pk}/accept", 200 if is_accepted else 409)
    assert (named("x").status == "planned") == is_accepted


def test_routes_that_have_left_cannot_be_withdrawn(courier, clock):
    run = planned(courier)
    accept(run, courier.user)
    clock(8)
    with pytest.raises(Refused, match="has left"):
        withdraw(run, courier.user)
    assert named("x").status == "planned"


def test_scheduled_freight_that_has_left_cannot_be_withdrawn(lines, clock):
    batch = by_express(lines, "E", kg=10)
    add("D", kg=10)
    choices = options(lines, "D")
    book(lines, choices, "T1")
    clock(6.1)
    for run in (batch, choices):
        with pytest.raises(Refused, match="has left"):
            withdraw(run, lines.user)
    assert (route("E"), route("D")) == (["T1", "N1"], ["T1"])


def test_a_barge_is_not_loaded_after_it_has_sailed(owner, barge, clock):
    in_time = barges.listed(barge)
    clock(TO_MONDAY + 17.1)
    with pytest.raises(Refused, match="overtaken"):
        accept(in_time, owner.user)
    late = barges.listed(barge)
    assert barges.ways(late) == {"b1": "truck", "b2": "hold"}
    with pytest.raises(Refused, match="missed the day's sailing"):
        load_lists.move(late, "b2", Way.LOAD)
    accept(late, owner.user)
    assert named("b1").status == "subcontracted"


@pytest.mark.parametrize("hours", [17.1, 40])
def test_a_load_list_that_has_sailed_cannot_be_withdrawn(owner, barge, clock, hours):
    run = barges.listed(barge)
    accept(run, owner.user)
    clock(TO_MONDAY + hours)
    with pytest.raises(Refused, match="has left"):
        withdraw(run, owner.user)
    assert (named("b1").status, Sailing.objects.count()) == ("planned", 1)


def test_a_round_whose_routes_should_have_left_settles_nothing(clock, owner):
    coalition, west, east = neighbours(owner)
    round = awarded(coalition, west, east)
    Round.objects.update(confirmation_ends=at(60))
    clock(24 + 12)
    assert confirm(round, west, east).phase == "closed"
    assert set(statuses(west).values()) == {"open"}


def test_a_discarded_proposal_asks_for_nothing_and_cannot_be_accepted(courier):
    run = planned(courier)
    assert "awaits your decision" in courier.browser().get("/").text
    assert post(courier, f"runs/{run.pk}/discard")["state"] == "discarded"
    assert "awaits your decision" not in courier.browser().get("/").text
    with pytest.raises(Refused, match="discarded"):
        accept(run, courier.user)
    other = planned(courier)
    accept(other, courier.user)
    with pytest.raises(Refused, match="is accepted"):
        discard(other, courier.user)
    assert Request.objects.get().commitment == other.pk
