"""Every list takes a fixed number of queries, however many rows it has."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from exchange import services
from planning.carriers import services as team
from planning.consolidation.models import Corridor
from planning.door_to_door import agreements
from planning.network.models import Location, Request, Vehicle
from planning.records.kinds import KINDS
from tests.consolidation.support import NAME, corridor
from tests.exchange.support import partners
from tests.support import NEXT_DAY, load, member, planned
from tests.test_access import objects  # noqa: F401

QUERIES = {
    **{f"{kind.plural}:list": 6 for kind in KINDS},
    **{f"api:{kind.plural}-list": 3 for kind in KINDS},
    "locations:list": 5,
    "holidays:list": 5,
    "requests:list": 7,
    "requests:imports": 6,
    "api:imports-list": 3,
    "subcontractors:list": 5,
    "runs:list": 6,
    "carriers:members": 5,
    "carriers:tokens": 4,
    "carriers:audit": 5,
    "carriers:disclosures": 5,
    "exchange:home": 8,
    "door_to_door:home": 8,
    "door_to_door:partners": 8,
    "express:home": 11,
    "through_hubs:home": 19,
    "express:movements": 6,
    "consolidation:home": 8,
    "dispatch:orders": 5,
    "dispatch:what_if": 4,
    "api:runs-list": 3,
    "api:events-list": 3,
    "api:rounds-list": 6,
    "api:coalitions-list": 5,
    "api:disclosures-list": 3,
    "api:shipments-list": 4,
    "api:agreements-list": 6,
    "api:movements-list": 3,
    "api:corridors-list": 7,
    "api:orders-list": 2,
    "api:amendments-list": 3,
    "api:driver-reports-list": 3,
    "api:webhooks-list": 3,
    "api:invoice-exports-list": 3,
    "customers:list": 5,
    "rates:list": 5,
    "surcharges:list": 5,
}
# A carrier has a handful of corridors, each with terminals, a policy and a yard to look at.
FOR_EACH_CORRIDOR = {"consolidation:home": 3, "api:corridors-list": 4}


def add_more_of_everything(owner, number):
    colleague = member("Example Freight", f"colleague{number}", "viewer")
    coalition = partners(owner, member(f"Example {number}", f"partner{number}"))
    with owner.scope:
        load(Location, f"code,latitude,longitude\nP{number},53,{number}")
        load(Vehicle, f"name,start\nVan {number},P{number}")
        load(Request, f"reference,origin,destination\nR{number},P{number},BRE")
        team.invite(f"guest{number}@example.org", "viewer", owner.user)
        team.create_token(colleague.membership, "Theirs")
        agreements.propose(Location.objects.get(code=f"P{number}"), owner.user)
        services.start_round(coalition, owner.user, NEXT_DAY)
        Corridor.objects.filter(name=NAME).update(name=f"Corridor {number}")
        corridor()
        planned(owner)


@pytest.mark.usefixtures("objects")
def test_each_list_takes_its_number_of_queries_however_long_it_is(owner, settings):
    settings.API_CALLS_A_MINUTE = 100_000  # The throttle then stores no count meanwhile.
    browser, api = owner.browser(), owner.api()

    def counted(name):
        with CaptureQueriesContext(connection) as queries:
            reply = (api if name.startswith("api:") else browser).get(reverse(name))
        assert reply.status_code == 200
        return len(queries)

    browser.get("/")
    assert {name: counted(name) for name in QUERIES} == QUERIES
    for number in range(3):
        add_more_of_everything(owner, number)
    expected = {name: count + 3 * FOR_EACH_CORRIDOR.get(name, 0) for name, count in QUERIES.items()}
    assert {name: counted(name) for name in QUERIES} == expected
