"""Two carriers, 200 km apart, each with one order on the other's doorstep and one on its own."""

from exchange import coalitions, services, tasks
from exchange.carrier.offering import Choice
from exchange.models import Errand, Round
from planning.network.models import Location, Request, Vehicle
from tests.support import NEXT_DAY, load, member

TOWNS = {"west": "53.08,8.80", "east": "53.55,11.70"}
NEXT_DOOR = {"west": "53.14,8.70", "east": "53.63,11.60"}
WINDOW = f"{NEXT_DAY} 08:00,{NEXT_DAY} 18:00"


def stock(who, home, mark=""):
    """`mark` goes into everything private. The `far` order is at the other end."""
    away = "east" if home == "west" else "west"
    with who.scope:
        sites = [f"{side}{mark},{side} site{mark},{TOWNS[side]},UTC" for side in TOWNS]
        sites += [f"{side}2{mark},{side} yard{mark},{NEXT_DOOR[side]},UTC" for side in TOWNS]
        load(Location, "\n".join(["code,name,latitude,longitude,time_zone", *sites]))
        load(
            Vehicle,
            "name,count,start,end,shift_start,shift_end,capacity_kg,cost_per_km\n"
            f"Truck{mark},2,{home}{mark},{home}{mark},05:00,22:00,1000,1",
        )
        load(
            Request,
            "reference,origin,destination,ready,due,weight_kg,customer\n"
            + "\n".join(
                f"{name}{mark},{side}{mark},{side}2{mark},{WINDOW},100,Client{mark}"
                for name, side in (("near", home), ("far", away))
            ),
        )


def partners(first, *others, rule="proportional"):
    with first.scope:
        coalition = coalitions.found("Example Alliance", rule, first.user)
    for other in others:
        with first.scope:
            secret = coalitions.invite(coalition, first.user)
        with other.scope:
            coalitions.join(secret, other.user)
    return coalition


def neighbours(west, mark=""):
    east = member("Eastern Example", "east")
    stock(west, "west", mark)
    stock(east, "east")
    return partners(west, east), west, east


def run_errands():
    while errand := Errand.objects.order_by("created_at").first():
        tasks.perform(str(errand.pk))


def fresh(round):
    return Round.objects.get(pk=round.pk)


def act(who, service, round, *args):
    with who.scope:
        service(fresh(round), *args, by=who.user)


def started(coalition, starter):
    with starter.scope:
        return services.start_round(coalition, starter.user, NEXT_DAY, iterations=60)


def offer(who, round, **choice):
    act(who, services.make_offer, round, Choice(**{"references": None} | choice))
    run_errands()
    act(who, services.declare_ready, round, "offering")


def awarded(coalition, *members):
    round = started(coalition, members[0])
    for who in members:
        offer(who, round)
    run_errands()
    return fresh(round)


def confirm(round, *members):
    for who in members:
        act(who, services.declare_ready, round, "confirmation")
    return fresh(round)


def statuses(who):
    with who.scope:
        return dict(Request.objects.values_list("reference", "status"))
