from datetime import timedelta
from decimal import Decimal

import pytest
from django.utils import timezone

from exchange import coalitions, errands, services, tasks
from exchange.carrier.bidding import StatedBid
from exchange.carrier.offering import Choice
from exchange.models import Errand, Handover, OwnOffer, Round, Statement
from planning.carriers.errors import Refused
from planning.carriers.models import Carrier
from planning.dispatch.models import Order
from planning.fleet.models import Booking, DrivenStint
from planning.network import editing
from planning.network.models import Location, Request, Subcontractor, Vehicle
from planning.orders import commitments
from planning.routes.services import start_planning
from planning.runs.models import Run
from planning.tracking import proofs
from tests.drivers.support import image, tracking_page
from tests.exchange.support import (
    WINDOW,
    act,
    awarded,
    confirm,
    fresh,
    neighbours,
    offer,
    partners,
    run_errands,
    started,
    statuses,
    stock,
)
from tests.support import NEXT_DAY, load, member

UNTOUCHED = {"near": "open", "far": "open"}


@pytest.fixture
def pair(owner):
    return neighbours(owner)


def statement(who):
    with who.scope:
        return Statement.objects.get()


def pass_deadline(round):
    Round.objects.update(**{f"{fresh(round).phase}_ends": timezone.now()})
    tasks.keep_deadlines()
    return fresh(round)


def test_neighbours_swap_their_far_requests_and_share_the_saving(pair):
    _, west, east = pair
    round = awarded(*pair)
    assert (round.phase, statuses(west)) == ("confirmation", {"near": "offered", "far": "offered"})
    round = confirm(round, west, east)

    assert round.phase == "settled"
    assert statuses(west) == {
        "near": "planned",
        "far": "handed_over",
        "far (Eastern Example)": "planned",
    }
    ours, theirs = statement(west), statement(east)
    assert ours.net_payment + theirs.net_payment == 0
    assert ours.gain + theirs.gain == round.saving > 900
    assert ours.transfer_price - ours.cost_together == ours.gain > 0
    assert round.km_saved == pytest.approx(float(round.saving), abs=0.2)  # A km costs 1.
    with west.scope:
        plan = Run.objects.get(pk=ours.run_id).typed_result
        assert (len(plan.references), Booking.objects.count()) == (2, len(plan.routes))
    assert "far (Eastern Example)" in west.browser().get(f"/routes/{ours.run_id}/").text
    assert (
        f"Net payment to you,{ours.net_payment}"
        in west.browser().get(f"/exchange/rounds/{round.pk}/statement.csv").text
    )


def test_the_owner_follows_a_request_that_the_winner_can_neither_change_nor_cancel(pair):
    _, west, east = pair
    confirm(awarded(*pair), west, east)
    with east.scope:
        copy = Request.objects.get(owner_name="Example Freight")
        assert copy.origin.name == "east site"
        with pytest.raises(Refused):
            commitments.record_status(copy, "cancelled")
        with pytest.raises(Refused, match="belongs to Example Freight"):
            editing.delete(copy)
        commitments.record_status(copy, "under_way")
        commitments.record_status(copy, "delivered")
        proofs.add(copy, proofs.evidence("Example Clerk", signature=image("PNG"), photos=[image()]))
    with west.scope:
        original, page = Request.objects.get(reference="far"), tracking_page("far").text
    assert ("Example Clerk" in page, page.count("<img"), "Eastern" in page) == (True, 1, False)
    assert (original.status, original.delivered_at) == ("delivered", copy.delivered_at)
    assert original.partner_name == "Eastern Example"


@pytest.mark.parametrize("end", [services.decline, services.cancel])
def test_nothing_moves_if_the_award_is_declined_or_the_round_cancelled(pair, end):
    _, west, east = pair
    round = confirm(awarded(*pair), east)
    act(west, end, round)
    assert (fresh(round).phase, fresh(round).saving) == ("closed", None)
    for who in (west, east):
        assert statuses(who) == UNTOUCHED
        with who.scope:
            assert not Booking.objects.exists()


def test_only_its_starter_cancels_a_round_and_not_after_settlement(pair):
    _, west, east = pair
    round = awarded(*pair)
    with pytest.raises(Refused, match="Only Example Freight"):
        act(east, services.cancel, round)
    confirm(round, west, east)
    with pytest.raises(Refused, match="has ended"):
        act(west, services.cancel, round)


def test_repeating_a_click_or_a_task_settles_nothing_twice(pair):
    coalition, west, east = pair
    round = started(coalition, west)
    offer(west, round, mode="by_hand")
    offer(east, round)
    act(west, services.declare_ready, round, "offering")
    run_errands()
    assert fresh(round).phase == "bidding"
    act(west, services.declare_ready, round, "bidding")
    award = str(Errand.objects.get().pk)
    for _ in range(2):
        tasks.perform(award)
        confirm(round, west, east)
        tasks.keep_deadlines()
    assert (fresh(round).phase, len(statuses(east))) == ("settled", 4)
    # West bid nothing but its costly plan alone, so East wins both of its orders.
    assert sorted(Handover.objects.values_list("reference", flat=True)) == ["far", "near"]


def test_deadlines_carry_a_round_past_absent_and_silent_carriers(owner):
    absent, east = member("Absent Example", "absent"), member("Eastern Example", "east")
    stock(owner, "west")
    stock(east, "east")
    round = started(partners(owner, east, absent), owner)
    offer(owner, round, mode="by_hand")
    offer(east, round)
    assert fresh(round).phase == "offering"
    assert pass_deadline(round).phase == "bidding"
    run_errands()
    Round.objects.update(bidding_ends=timezone.now())
    with pytest.raises(Refused, match="too late"):
        act(owner, services.place_bids, round, {1: StatedBid([1], 1)})
    assert pass_deadline(round).phase == "award"
    run_errands()
    assert pass_deadline(round).phase == "settled"
    assert statuses(owner)["far"] == "handed_over"


def test_one_offer_is_no_exchange(pair):
    coalition, west, east = pair
    round = started(coalition, west)
    offer(west, round)
    act(east, services.sit_out, round)
    assert ("Fewer than two" in fresh(round).outcome, statuses(west)) == (True, UNTOUCHED)


def test_an_award_that_does_not_beat_planning_alone_is_not_made(pair):
    coalition, west, east = pair
    round = started(coalition, west)
    for who in (west, east):
        offer(who, round, references=["near"])
    run_errands()
    assert ("No exchange was cheaper" in fresh(round).outcome, statuses(west)) == (True, UNTOUCHED)


def test_a_bidder_whose_worker_dies_is_tried_again_and_then_left_behind(pair):
    coalition, west, east = pair
    round = started(coalition, west)
    offer(west, round)
    offer(east, round)
    tasks.perform(str(Errand.objects.get().pk))
    doomed = Errand.objects.get(seat__carrier=west.carrier)
    for _ in range(errands.MAX_ATTEMPTS):
        late = errands.claim(doomed.pk)
        Errand.objects.filter(pk=doomed.pk).update(deadline=timezone.now() - timedelta(seconds=1))
        tasks.keep_deadlines()
        assert not errands.finish(late)
    run_errands()
    assert fresh(round).phase == "confirmation"


def test_an_offer_that_crashes_is_withdrawn_and_blocks_nobody(pair, caplog):
    coalition, west, _ = pair
    round = started(coalition, west)
    act(west, services.make_offer, round, Choice())
    with west.scope:
        OwnOffer.objects.update(workload_data={})
    run_errands()
    assert (statuses(west), str(round.pk) in caplog.text) == (UNTOUCHED, True)


def test_offered_requests_and_vehicles_cannot_be_edited_or_planned_elsewhere(pair):
    coalition, west, _ = pair
    offer(west, started(coalition, west), references=["far"], vehicles={"Truck": 1})
    with west.scope:
        with pytest.raises(Refused, match="is offered"):
            editing.save(Request.objects.get(reference="far"), {"weight_kg": "1"})
        workload = start_planning(west.user, NEXT_DAY).typed_input.workload
    assert [row.reference for row in workload.requests] == ["near"]
    assert [shift.numbers for shift in workload.shifts] == [(2,)]


def test_renaming_and_moving_things_during_a_round_does_not_spoil_its_settlement(pair):
    _, west, east = pair
    round = awarded(*pair)
    with west.scope:
        editing.save(Vehicle.objects.get(), {"name": "Lorry"})
        editing.save(Location.objects.get(code="west"), {"latitude": "10"})
        load(Request, "reference,origin,destination\nfar (Eastern Example),west,west2")
    assert confirm(round, west, east).phase == "settled"
    assert statuses(west)["far (Eastern Example) 2"] == "planned"


def test_a_request_with_no_cost_alone_stays_out_unless_it_can_be_subcontracted(pair):
    _, west, east = pair
    with west.scope:
        load(
            Request,
            "reference,origin,destination,weight_kg,subcontract_price\nhuge,west,east,5000,\nsold,west,east,5000,70",
        )
    confirm(awarded(*pair), west, east)
    assert (statuses(west)["huge"], statuses(west)["sold"]) == ("open", "subcontracted")


def test_a_subcontractors_tariff_counts_like_a_stated_price(pair):
    _, west, east = pair
    with west.scope:
        load(Subcontractor, "name,price_per_kg\nExample Heavy Haulage,3")
        load(Request, "reference,origin,destination,weight_kg\nhuge,west,east,5000")
    confirm(awarded(*pair), west, east)
    with west.scope:
        assert (statuses(west)["huge"], Order.objects.get().price) == ("subcontracted", 15000)


def test_the_suggestion_keeps_an_efficient_route(pair):
    coalition, west, _ = pair
    with west.scope:
        load(Vehicle, "name,start,count\nTruck,west,4")
        Request.objects.all().delete()
        times = f"{NEXT_DAY} 09:30,{NEXT_DAY} 09:40"
        rows = [f"{n},east,east2,{times},900" for n in "ab"] + [
            f"full{n},west,east,{times},450" for n in "12"
        ]
        load(
            Request, "\n".join(["reference,origin,destination,ready,pickup_until,weight_kg", *rows])
        )
    offer(west, started(coalition, west))
    assert statuses(west) == {"a": "offered", "b": "offered", "full1": "open", "full2": "open"}
    with west.scope:
        assert OwnOffer.objects.get().vehicle_count == Booking.objects.count() == 3


def test_a_stated_transfer_price_and_a_margin_count(pair):
    coalition, west, east = pair
    round = started(coalition, west)
    offer(west, round, transfer_price=Decimal(300))
    offer(east, round, margin_percent=50)
    run_errands()
    assert statement(west).transfer_price == 300
    assert statement(east).won_price > statement(east).own_cost


def test_autopilots_settle_a_round_by_themselves(pair):
    coalition, west, east = pair
    for who in (west, east):
        with who.scope:
            coalitions.set_autopilot(coalition, True, who.user)
    round = started(coalition, west)
    run_errands()
    assert fresh(round).phase == "settled"
    page = east.browser().get(coalition.get_absolute_url())
    assert page.context["totals"]["saving"] == fresh(round).saving


def test_an_invitation_works_once_and_needs_the_same_currency(pair, outsider):
    coalition, west, _ = pair
    secret = west.api().post(f"/api/v1/coalitions/{coalition.pk}/invite/").json()
    Carrier.objects.filter(pk=outsider.carrier.pk).update(currency="GBP")
    assert "trades in EUR" in outsider.api().post("/api/v1/coalitions/join/", secret).text
    Carrier.objects.update(currency="EUR")
    assert [outsider.api().post("/api/v1/coalitions/join/", secret).status_code for _ in "12"] == [
        200,
        409,
    ]


def test_a_carrier_cannot_leave_in_the_middle_of_its_round(pair):
    coalition, west, _ = pair
    awarded(*pair)
    with west.scope, pytest.raises(Refused, match="taking part"):
        coalitions.leave(coalition, west.user)


def test_the_award_says_when_the_routes_cost_less_than_the_bids_that_won(pair):
    coalition, west, east = pair
    round = started(coalition, west)
    offer(west, round, margin_percent=10)
    offer(east, round)
    run_errands()

    pages = [who.browser().get(round.get_absolute_url()).text for who in (west, east)]

    assert statement(west).own_cost < statement(west).won_price
    assert ["the difference is yours" in page for page in pages] == [True, False]


def test_lots_at_one_site_share_its_handling_time_for_whoever_wins_them(owner):
    coalition, west, east = neighbours(owner)
    with east.scope:
        Vehicle.objects.update(cost_per_hour=1)
    with west.scope:
        Location.objects.update(handling_minutes=30)
        load(Request, f"id,from,to,ready,due,ldm\nfar too,east,east2,{WINDOW},1.5")
    round = started(coalition, west)
    offer(west, round), offer(east, round)
    run_errands()
    assert confirm(round, west, east).phase == "settled"
    with east.scope:
        plan = Run.objects.exclude(accepted_at=None).get().typed_result
        won = [s for route in plan.routes for s in route.stops if "Example Freight" in s.reference]
        assert sum((s.departure - s.start).seconds for s in won) == 2 * 30 * 60
        assert Request.objects.get(reference__startswith="far too").loading_metres == 1.5


def test_a_driver_with_rules_counts_as_working_all_day_until_the_round_has_settled(pair):
    _, west, east = pair
    with west.scope:
        load(Vehicle, "name,start,driving_rules\nTruck,west,eu")
    round = awarded(*pair)
    with west.scope:
        assert {stint.driving for stint in DrivenStint.objects.all()} == {timedelta(hours=9)}
    confirm(round, west, east)
    with west.scope:
        assert DrivenStint.objects.get().driving < timedelta(hours=2)
