import json
from uuid import uuid4

import pytest
from django.db import connection

from planning.network.models import Request, RequestEvent
from tests.support import load


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL gathers its own.")
def test_sqlite_finds_events_by_their_requests_and_not_among_all_of_a_carriers(owner):
    with owner.scope:
        requests = Request.objects.filter(pk__in=[uuid4(), uuid4()])
        plan = RequestEvent.objects.filter(request__in=requests).explain()
    assert "(request_id=?)" in plan and "(carrier_id=?)" not in plan


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has fixed ones.")
def test_postgresql_knows_of_a_large_import_before_it_is_committed(stocked):
    load(Request, "reference,origin,destination\n" + "".join(f"N{n},BRE,HH\n" for n in range(2000)))
    [plan] = json.loads(Request.objects.order_by().explain(format="json"))
    assert plan["Plan"]["Plan Rows"] >= 2000
