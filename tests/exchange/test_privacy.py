"""Marker values in one carrier's data, searched for in everything that the others can get."""

from exchange import border, services
from exchange.carrier.bidding import StatedBid
from exchange.models import Statement
from planning.carriers.models import Disclosure
from planning.network.models import Location, Request, Vehicle
from tests.exchange.support import act, confirm, fresh, offer, partners, run_errands, started, stock
from tests.markers import leaks
from tests.support import load, member

NEVER = [
    "ClientZZ",
    "OrderZZ",
    "ExtraZZ",
    "TruckZZ",
    "DepotZZ",
    "53.0321",
    "1.0731",
    "77.31",
    "98765.43",
    "98,765.43",
    "4321.87",
    "4,321.87",
    "765.19",
]
FOR_THE_WINNER = ["nearZZ", "farZZ", "siteZZ", "yardZZ", "LaneZZ", "PhoneZZ", "GateZZ"]


def test_nothing_private_reaches_a_partner_at_any_stage(owner):
    east, third = member("Eastern Example", "east"), member("Third Example", "third")
    stock(owner, "west", mark="ZZ")
    stock(east, "east")
    stock(third, "east")
    with owner.scope:
        load(Location, "code,latitude,longitude,time_zone\nDepotZZ,53.0321,8.8,UTC")
        load(Vehicle, "name,start,end,cost_per_km,fixed_cost\nTruckZZ,DepotZZ,DepotZZ,1.0731,77.31")
        Request.objects.update(revenue="98765.43", customer_reference="OrderZZ", phone="PhoneZZ")
        Request.objects.update(extras={"Margin": "ExtraZZ"})
        Location.objects.update(street="LaneZZ", notes="GateZZ", handling_minutes=10)
    round = started(partners(owner, east, third), owner)
    offer(owner, round, mode="by_hand", transfer_price="4321.87")
    assert leaks(east, NEVER + FOR_THE_WINNER) == []
    offer(east, round)
    offer(third, round, margin_percent=90, references=["far"])
    run_errands()
    act(owner, services.place_bids, round, {1: StatedBid([1], 1, 765.19)})
    run_errands()
    assert leaks(east, NEVER + FOR_THE_WINNER) == []
    assert leaks(owner, ["ClientZZ", "765.19", "4321.87"]) == [
        "ClientZZ",
        "765.19",
        "4321.87",
    ]

    act(owner, services.declare_ready, round, "bidding")
    run_errands()
    with owner.scope:
        statement = Statement.objects.get()
    amounts = [
        f"{amount:{mark}.2f}"
        for amount in (statement.gain, abs(statement.net_payment))
        for mark in ("", ",")
    ]
    assert leaks(east, NEVER + FOR_THE_WINNER + amounts) == []
    assert confirm(round, owner, east, third).phase == "settled"
    assert leaks(east, NEVER + FOR_THE_WINNER + amounts) == FOR_THE_WINNER
    assert leaks(third, NEVER + FOR_THE_WINNER + amounts) == []

    for_the_agent = repr((fresh(round).pool, border.offers(round), border.bids(round)))
    assert "ZZ" not in for_the_agent
    with owner.scope:
        kinds = set(Disclosure.objects.values_list("kind", flat=True))
        assert "ClientZZ" not in str(list(Disclosure.objects.values()))
    assert kinds == {"lots", "terms", "bids", "consignments", "savings"}
