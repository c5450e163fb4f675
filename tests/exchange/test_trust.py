"""What would make a wary carrier stay out."""

import re
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal

import pytest
import time_machine

from exchange import coalitions, errands, services, tasks, work
from exchange.carrier.bidding import StatedBid
from exchange.mechanism.discretion import published
from exchange.mechanism.messages import Bid, Prices
from exchange.models import Coalition, Errand, OwnOffer, Statement
from planning.carriers.errors import Refused
from planning.carriers.models import Disclosure
from planning.network.models import Request, Vehicle
from planning.tables.errors import TableError
from tests.accounts.support import get
from tests.exchange.support import (
    act,
    awarded,
    confirm,
    fresh,
    neighbours,
    offer,
    run_errands,
    started,
    statuses,
)
from tests.support import NEXT_DAY, load

MIDNIGHT = datetime.combine(NEXT_DAY, time.min, UTC)


@pytest.fixture
def pair(owner):
    return neighbours(owner)


def bidding(coalition, west, east, **choice):
    round = started(coalition, west)
    offer(west, round, mode="by_hand", **choice)
    offer(east, round)
    run_errands()
    return fresh(round)


def at_the_deadline(round):
    with time_machine.travel(fresh(round).deadline + timedelta(seconds=1)):
        tasks.keep_deadlines()
    return fresh(round)


def lots_of(who, round, own):
    return [
        e["number"] for e in get(who, f"rounds/{round.pk}/pool") if bool(e["own_reference"]) == own
    ]


def test_no_guide_price_comes_near_a_private_subcontract_price(pair):
    coalition, west, east = pair
    with west.scope:
        load(
            Request,
            "reference,origin,destination,weight_kg,subcontract_price\nbig,west,east,5000,777.77",
        )
    round = bidding(coalition, west, east)
    [lot] = (e for e in get(east, f"rounds/{round.pk}/pool") if e["lot"]["weight_kg"] == "5000.000")
    assert round.latest_prices().values[lot["number"] - 1] > 600
    seen = [
        lot["guide_price"],
        *(step.values[lot["number"] - 1] for step in round.published_prices()),
    ]
    assert all(abs(price / 777.77 - 1) > 0.09 for price in seen)
    page = east.browser().get(round.get_absolute_url()).text
    assert not re.search(r"\b7[5-9]\d\.\d", re.sub(r"<svg.*?</svg>", "", page, flags=re.S))


def test_a_published_price_leaves_the_private_one_open_by_over_a_third():
    def shown(price):
        return published(Prices((price,), 0), (), [Bid("a", None, frozenset({0}), price)])

    for marker in (33.33, 555.55, 777.77, 12_345.67):
        alike = [share for share in range(50, 200) if shown(marker * share / 100) == shown(marker)]
        assert max(alike) / min(alike) > 1.34


def test_the_totals_of_a_round_of_two_can_be_rounded_off(pair):
    coalition, west, east = pair
    with east.scope:
        coalitions.set_rules(coalition, east.user, hides_totals=True)
    round = confirm(awarded(*pair), west, east)
    gains = sum(Decimal(get(who, f"rounds/{round.pk}/statement")["gain"]) for who in (west, east))
    assert round.saving == 1000 != gains and round.km_saved == 1000 and round.vehicles_saved is None


def test_deadlines_must_leave_time_to_drive(pair):
    coalition, west, _ = pair

    def start(hours):
        ends = (MIDNIGHT + timedelta(hours=hours - before) for before in (2, 1, 0))
        with west.scope:
            return services.start_round(coalition, west.user, NEXT_DAY, *ends, iterations=60)

    with pytest.raises(Refused, match="no time to drive"):
        start(30)
    offer(west, round := start(22.5))
    with west.scope:
        assert not OwnOffer.objects.get(round=round).workload.requests


def test_work_won_from_ones_own_machine_does_not_settle_once_its_windows_have_closed(pair):
    coalition, west, east = pair
    round = started(coalition, west)
    for who in (west, east):
        offer(who, round, mode="remote", remote_vehicles=[1], transfer_price=Decimal(500))
    run_errands()
    act(west, services.place_bids, round, {1: StatedBid([1, 2, 3, 4], 1, 100)})
    for who in (west, east):
        act(who, services.declare_ready, round, "bidding")
        run_errands()
    with time_machine.travel(MIDNIGHT + timedelta(hours=19)):
        tasks.keep_deadlines()
    assert "should have left" in fresh(round).outcome and set(statuses(west).values()) == {"open"}


def test_a_truck_that_changes_while_offering_is_offered_as_it_now_is(pair):
    coalition, west, _ = pair
    offer(west, round := started(coalition, west))
    with west.scope:
        load(Vehicle, "name,start,capacity_kg\nTruck,west,50")
        run_errands()
        assert OwnOffer.objects.get(round=round).workload.shifts[0].vehicle.capacity_kg == 50
    assert set(statuses(west).values()) == {"open"}


def test_an_award_does_not_settle_on_a_truck_that_has_changed(pair):
    _, west, east = pair
    round = awarded(*pair)
    with west.scope:
        load(Vehicle, "name,start,capacity_kg\nTruck,west,50")
    assert "has changed a vehicle" in confirm(round, west, east).outcome
    assert set(statuses(east).values()) == {"open"}


def test_a_bid_below_cost_is_warned_of_and_silence_does_not_confirm_its_loss(pair):
    _, west, _ = pair
    round = bidding(*pair, references=["near"])
    bids = [{"lots": lots_of(west, round, own=False), "vehicle": 1, "price": 1}]
    reply = west.api().post(f"/api/v1/rounds/{round.pk}/bids/", {"bids": bids}, "json")
    assert "costs you" in reply.json()["warnings"][0]
    act(west, services.declare_ready, round, "bidding")
    run_errands()
    assert Decimal(get(west, f"rounds/{round.pk}/statement")["real_gain"]) < 0
    page = west.browser().get(round.get_absolute_url()).text
    assert "worse off than alone" in page and "counts as no" in page
    assert at_the_deadline(round).outcome == "Example Freight has not confirmed the award."


def test_the_cost_alone_stays_apart_from_a_stated_transfer_price(pair):
    coalition, west, east = pair
    round = started(coalition, west)
    offer(west, round, transfer_price=Decimal(5000))
    offer(east, round)
    run_errands()
    statement = get(west, f"rounds/{round.pk}/statement")
    assert Decimal(statement["cost_alone"]) < 1000 < Decimal(statement["transfer_price"])
    page = west.browser().get(round.get_absolute_url()).text
    assert "for the 2 orders that you offered" in page and "as you stated it" in page


def test_a_late_bid_is_refused_where_its_sender_sees_it(pair):
    coalition, west, east = pair
    round = started(coalition, west)
    offer(west, round)
    offer(east, round)
    tasks.perform(str(Errand.objects.get().pk))
    late = errands.claim(Errand.objects.get(seat__carrier=west.carrier).pk)
    store = work.compute(late)
    at_the_deadline(round)
    tasks._finish(late, store)
    assert "were not counted" in west.browser().get(round.get_absolute_url()).text
    reply = east.browser().post(f"/exchange/rounds/{round.pk}/bids/?lot=1", {}, follow=True)
    assert "was not counted" in reply.text


@pytest.mark.parametrize("rule", ["off", "least gain"])
def test_an_autopilot_that_is_off_or_asks_for_more_confirms_nothing(pair, rule):
    coalition, west, east = pair
    with east.scope:
        coalitions.set_autopilot(coalition, True, east.user)
        coalitions.set_rules(coalition, east.user, least_gain=9000 * (rule != "off"))
    round = awarded(coalition, west)
    with east.scope:
        coalitions.set_autopilot(coalition, rule != "off", east.user)
    assert confirm(round, west).phase == "confirmation"
    assert "Eastern Example has not confirmed" in at_the_deadline(round).outcome


def test_what_was_shared_is_a_table_that_counts_lots_as_the_pages_do(pair):
    _, west, east = pair
    round = bidding(*pair, references=["near"])
    [lot] = lots_of(west, round, own=True)
    act(west, services.declare_ready, round, "bidding")
    run_errands()
    confirm(round, west, east)
    with west.scope:
        bids = Disclosure.objects.get(kind="bids")
    page = west.browser().get(f"/settings/shared/{bids.pk}/").text
    assert f"<td>Lots</td><td>{lot}</td>" in page and f"{bids.pk}.json" in page
    with east.scope:
        for message in Disclosure.objects.all():
            table = (
                east.browser().get(f"/settings/shared/{message.pk}/").text.partition("<table>")[2]
            )
            assert "<td>" in table and "{" not in table


def test_a_coalition_at_cost_takes_no_margin_and_no_price_of_ones_own(pair):
    coalition, west, east = pair
    Coalition.objects.update(is_at_cost=True)
    round = started(coalition, west)
    for terms in ({"margin_percent": 5}, {"transfer_price": Decimal(1)}, {"mode": "remote"}):
        with pytest.raises(Refused, match="bids at the costs"):
            offer(west, round, **terms)
    offer(west, round, mode="by_hand")
    offer(east, round)
    with pytest.raises(TableError, match="everyone bids at cost"):
        act(west, services.place_bids, round, {1: StatedBid([1], 1, 9000)})
    with west.scope:
        assert not Statement.objects.exists()
