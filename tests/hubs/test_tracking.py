import re

from planning.network.models import Location
from planning.orders import reports
from planning.tracking import proofs
from tests.drivers.support import tracking_page
from tests.hubs.support import accepted, order
from tests.support import load


def test_the_customer_sees_one_timeline_over_all_legs_and_only_the_last_signature(depots, clock):
    load(Location, "code,town\nMILL,Millton\nWEST,Weston\nEAST,Easton\nSHOP,Shopton")
    whole = order("a")
    accepted(depots)
    whole.refresh_from_db()
    for hour, leg in zip((17, 28, 34), whole.legs, strict=True):
        clock(hour)
        reports.advance(leg, "under_way")
        reports.advance(leg, "delivered")
        proofs.add(leg, proofs.Evidence(f"Signer {leg.position}"))

    page = tracking_page("a/1").text
    assert re.findall(r'<span class="grow">(.*?)</span>', page) == [
        *("Order received", "Planned", "Collected in Millton", "Received at a hub in Weston"),
        *("Loaded in Weston", "Received at a hub in Easton", "Loaded in Easton"),
        "Delivered in Shopton",
    ]
    assert re.findall(r"Signer \d| van\b|T1\b|depot|a/\d", page) == ["Signer 3"]
