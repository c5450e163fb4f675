"""Two neighbours who have traded today's requests, and are trading those of the next two days."""

from exchange import coalitions, services
from exchange.carrier.bidding import StatedBid
from planning.network.models import Location, Vehicle
from tests.exchange.support import NEXT_DOOR, TOWNS, act, confirm, offer, partners, run_errands
from tests.support import load, member

from .support import add, at, day, report

VEHICLES = "name,count,start,end,shift_start,shift_end,capacity_kg,cost_per_km\n"


def play(clock):
    clock.move_to(at(-10))
    west, east = member("Western Example", "west"), member("Eastern Example", "east")
    pair = {"west": west, "east": east}
    for home, who in pair.items():
        with who.scope:
            sites = [f"{s},{TOWNS[s]},UTC\n{s}2,{NEXT_DOOR[s]},UTC" for s in TOWNS]
            load(Location, "\n".join(["code,latitude,longitude,time_zone", *sites]))
            load(Vehicle, f"{VEHICLES}Truck,2,{home},{home},05:00,22:00,1000,1")
    coalition = partners(west, east)

    def started(later, west_has, east_has):
        for who, requests in ((west, west_has), (east, east_has)):
            with who.scope:
                for reference, side in requests.items():
                    add(reference, side, f"{side}2", 24 * later + 8, 24 * later + 18)
        with west.scope:
            return services.start_round(coalition, west.user, day(later), iterations=60)

    given = dict.fromkeys(["XW-delivered", "XW-picked-up"], "east")
    round = started(0, {"XW-kept": "west"} | given, {"XE-kept": "east", "XE-handed-over": "west"})
    for who in (west, east):
        offer(who, round)
    run_errands()
    assert confirm(round, west, east).phase == "settled"
    with east.scope:
        clock.move_to(at(8))
        for reference in given:
            report(f"{reference} (Western Example)", "under_way")
        clock.move_to(at(9))
        report("XW-delivered (Western Example)", "delivered")

    clock.move_to(at(11.5))
    round = started(1, {"XW-awarded": "east"}, {"XE-awarded": "west"})
    for who in (west, east):
        offer(who, round)
    run_errands()
    assert confirm(round, east).phase == "confirmation"

    round = started(2, {"XW-offered": "east"}, {"XE-offered": "west"})
    offer(west, round, mode="by_hand")
    offer(east, round)
    run_errands()
    act(west, services.place_bids, round, {1: StatedBid([1], 1)})
    with west.scope:
        coalitions.invite(coalition, west.user)
    return {}
