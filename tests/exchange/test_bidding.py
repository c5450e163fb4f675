import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from exchange import border, services
from exchange.models import OwnBids, Statement
from planning.network.models import Distance, Request, Vehicle
from tests.exchange.support import (
    act,
    confirm,
    fresh,
    neighbours,
    offer,
    run_errands,
    started,
    statuses,
)
from tests.support import load


@pytest.fixture
def bidding(owner):
    """West bids by hand. Returns the round, both carriers, and the lots that lie in the west."""
    coalition, west, east = neighbours(owner)
    round = started(coalition, west)
    offer(west, round, mode="by_hand")
    offer(east, round)
    run_errands()
    pool = west.api().get(f"/api/v1/rounds/{round.pk}/pool/").json()
    assert all(entry["guide_price"] > 0 for entry in pool)
    near = [entry["number"] for entry in pool if entry["lot"]["pickup"]["longitude"] < 10]
    return round, west, east, near


def stated(who):
    with who.scope:
        return [bid for batch in OwnBids.objects.filter(source="stated") for bid in batch.bids]


def test_a_route_built_by_hand_shows_its_cost_and_wins_at_its_price(bidding):
    round, west, east, near = bidding
    url = f"/exchange/rounds/{round.pk}/bids/?lot={near[0]}&lot={near[1]}"
    page = west.browser().get(url)
    assert float(page.context["list"].route.cost) == pytest.approx(24.5, abs=0.1)
    assert all(added > 400 for _, added, _ in page.context["rows"])
    west.browser().post(url, {"price": "40"})
    run_errands()
    act(west, services.declare_ready, round, "bidding")
    run_errands()
    confirm(round, west, east)
    with west.scope:
        assert Statement.objects.get().won_price == 40
    assert statuses(west)["far (Eastern Example)"] == "planned"


def test_a_round_says_so_if_what_is_left_of_a_bid_cannot_be_driven(owner):
    """Each reaches the yard next door only by way of the other town, and both bid for three."""
    coalition, west, east = neighbours(owner)
    round, homes = started(coalition, west), {"west": west, "east": east}
    for home, who in homes.items():
        with who.scope:
            load(Distance, f"origin,destination,km,minutes\n{home},{home}2,9,2000")
            load(Distance, f"origin,destination,km,minutes\n{home}2,{home},9,10")
        offer(who, round, mode="by_hand")
    for who in homes.values():
        pool = who.api().get(f"/api/v1/rounds/{round.pk}/pool/").json()
        # A route is built lot by lot, so those in the other town come first.
        pool.sort(key=lambda entry: entry["lot"]["pickup"]["longitude"], reverse=who is west)
        others = [entry["number"] for entry in pool if entry["own_reference"] != "far"]
        bids = {"bids": [{"lots": others, "vehicle": 1, "price": 1}]}
        assert who.api().post(f"/api/v1/rounds/{round.pk}/bids/", bids, "json").status_code == 200
        act(who, services.declare_ready, round, "bidding")
    run_errands()
    assert fresh(round).outcome.startswith("A winner cannot drive what was left of its bids.")
    assert statuses(west) == statuses(east) == {"near": "open", "far": "open"}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"lots": [5]}, "There is no lot 5"),
        ({"lots": [1, 1]}, "more than once"),
        ({"lots": []}, "names no order"),
        ({"price": -1}, "negative"),
        ({"price": "inf"}, "number"),
        ({"price": "nan"}, "number"),
        ({"vehicles": 3}, "than the offer states (2)"),
        ({"vehicle": 2}, "no vehicle"),
        ({"vehicle": None}, "no vehicle"),
    ],
)
def test_a_bad_bid_is_refused_with_its_reason_and_takes_the_batch_with_it(bidding, change, reason):
    round, west, *_ = bidding
    good = {"lots": [1], "vehicle": 1, "price": 10}
    reply = west.api().post(
        f"/api/v1/rounds/{round.pk}/bids/", {"bids": [good, good | change]}, format="json"
    )
    assert (reply.status_code, stated(west)) == (400, [])
    assert reason in reply.json()["errors"][0]["message"]


def test_a_route_that_cannot_be_driven_is_not_bid(owner):
    coalition, west, east = neighbours(owner)
    with east.scope:
        load(Vehicle, "name,start,skills\nTruck,east,crane")
        Request.objects.update(skills=["crane"])
    round = started(coalition, west)
    offer(west, round, mode="by_hand")
    offer(east, round)
    url = f"/exchange/rounds/{round.pk}/bids/?lot=1&lot=2&lot=3"
    assert "No available vehicle offers crane" in west.browser().post(url, {"price": 5}).text
    assert stated(west) == []


def test_routes_are_uploaded_and_withdrawn(bidding):
    round, west, _, near = bidding
    url = f"/exchange/rounds/{round.pk}/bids/"

    def upload(rows):
        file = SimpleUploadedFile("bids.csv", f"route,vehicle,lots,price\n{rows}".encode())
        return west.browser().post(f"{url}upload/", {"file": file}, follow=True)

    before = len(border.bids(round))
    assert [
        fault.row for fault in upload("A,truck,1,5\nB,Ship,1,5\nC,truck,9,").context["faults"]
    ] == [3, 4]
    page = upload(f"A,truck,{near[0]} {near[1]},\nB,truck,1,5")
    assert [int(bid.price) for bid in stated(west)] == [24, 5]
    assert len(border.bids(round)) == before + 2
    west.browser().post(f"{url}{page.context['batches'][0].pk}/withdraw/")
    assert len(border.bids(round)) == before


def test_new_bids_move_the_guide_prices(bidding):
    round, west, _, near = bidding
    before = fresh(round).latest_prices().lp_cost
    west.api().post(
        f"/api/v1/rounds/{round.pk}/bids/", {"bids": [{"lots": near, "vehicle": 1}]}, format="json"
    )
    run_errands()
    assert fresh(round).latest_prices().lp_cost < before


def test_the_pages_choose_requests_vehicles_and_terms(owner):
    coalition, west, _ = neighbours(owner)
    round, browser = started(coalition, west), west.browser()
    url = f"/exchange/rounds/{round.pk}/"
    for references in (["far"], ["near", "far"]):
        browser.post(f"{url}select/", {"references": references, "vehicle-Truck": 2})
        run_errands()
    browser.post(
        f"{url}terms/", {"mode": "by_hand", "margin_percent": 0, "transfer_price": "123.45"}
    )
    page = browser.get(url).text
    assert [words in page for words in ("2 orders", "2 vehicles", "by hand", "123.45")] == [
        True
    ] * 4
