"""One order in three legs, with a failed attempt and surcharges, worked out by hand.

The mill is 20 km from the west depot, and the shop 30 km from the east one. A van costs 50 a day
and 1 a km, and burns 10 litres in 100 km at 3 kg of CO₂e each. The trunk costs 10 and 0.02 a kg,
and emits 60 kg a tonne. A has 100 kg and 1 m³, and B has 300 kg.
"""

from decimal import Decimal

from planning.network.models import Customer, Distance, Rate, Service, Surcharge, Vehicle
from planning.runs.services import accept
from tests.accounts.support import account, amounts, charges, costs, get
from tests.door_to_door.support import at
from tests.hubs.conftest import depots  # noqa: F401
from tests.hubs.support import accepted, order
from tests.lifecycle import ledger
from tests.lifecycle.conftest import clock  # noqa: F401
from tests.lifecycle.support import named, post, report
from tests.support import DAY, NEXT_DAY, load, planned

THIRD_DAY = NEXT_DAY + (NEXT_DAY - DAY)


def status(who, reference, status):
    post(who, f"requests/{named(reference).pk}/status", status=status, confirmed=True)


def test_three_legs_a_failed_attempt_and_a_surcharge_give_the_same_cents(depots, clock):  # noqa: F811
    Vehicle.objects.update(fuel_per_100km=10, co2e_per_fuel_unit=3)
    Service.objects.update(cost_per_kg=Decimal("0.02"), co2_kg_per_tonne=60)
    load(Distance, "origin,destination,km,minutes\nWEST,MILL,20,30\nEAST,SHOP,30,40")
    load(Customer, "name,account\nExample Mill,10041")
    load(Rate, "to_kg,price,price_per_kg,kg_per_m3\n1000,40,0.35,333")
    load(Surcharge, "name,applies,price,percent\nFuel,always,,8.5\nFailure,failed_attempt,25,")
    order("A", volume_m3=1, customer="example mill")
    order("B", weight_kg=300)
    # A is charged as 333 kg: 40 + 116.55, and 8.5% of 156.55 is 13.31.
    assert (account("A").charged, account("A").cost) == (Decimal("169.86"), None)

    accepted(depots)
    # The rounds cost 90 and 110, of which A has a quarter. The trunk costs 12 and 16.
    assert costs("A/1", "A/2", "A/3", "A", "B") == amounts("22.50", "12", "27.50", "62", "166")

    clock(16)
    for reference in ("A/1", "B/1"):
        status(depots, reference, "delivered")
    clock(27)
    report(depots, "T1", "departed", 21)
    report(depots, "T1", "arrived", 27)
    clock(33)
    status(depots, "B/3", "delivered")
    status(depots, "A/3", "under_way")
    failure = {"action": "delivery", "reason": "nobody_there", "confirmed": True}
    post(depots, f"requests/{named('A/3').pk}/fail", **failure)
    post(depots, f"requests/{named('A/3').pk}/retry", day=THIRD_DAY)
    assert account("A").cost is None

    accept(planned(depots, THIRD_DAY), depots.user)
    clock(57)
    status(depots, "A/3", "delivered")
    ledger.equals_the_accepted_plans()
    assert named("A").delivered_at == at(57)
    routes = [("route", cost) for cost in amounts("22.50", "27.50", "110")]
    assert charges("A") == [("departure", 12), *routes]
    # A quarter of 12 kg and of 18 kg, 6 kg on the trunk, and 18 kg for the second attempt.
    record = get(depots, f"requests/{named('A').pk}")
    figures = {"charged": "194.86", "cost": "172.00", "margin": "22.86", "co2e_kg": "31.500"}
    assert {name: record[name] for name in figures} == figures
    [row] = (r for r in get(depots, "requests/export/csv") if r["reference"] == "A")
    assert amounts(*map(row.get, figures)) == amounts(*figures.values())
    working = get(depots, f"requests/{named('A').pk}/account")["working"]
    assert [(line["text"], line["amount"]) for line in working] == [
        ("Chargeable weight: 1 m³ at 333 kg is 333 kg", "0.00"),
        ("Standard, up to 1000 kg", "40.00"),
        ("Standard, up to 1000 kg: 333 kg at 0.35", "116.55"),
        ("Fuel: 8.5% of 156.55", "13.31"),
        ("Failure: 1 attempt at 25.00", "25.00"),
    ]
    [line] = get(depots, "invoicing/due", customer="Example Mill")["results"]
    assert (line["account"], line["amount"], line["day"]) == ("10041", "194.86", str(THIRD_DAY))
