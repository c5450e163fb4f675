from uuid import uuid4

import pytest
from django.db import connection

from planning.network.models import Request, RequestEvent


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL gathers its own.")
def test_sqlite_finds_events_by_their_requests_and_not_among_all_of_a_carriers(owner):
    with owner.scope:
        requests = Request.objects.filter(pk__in=[uuid4(), uuid4()])
        plan = RequestEvent.objects.filter(request__in=requests).explain()
    assert "(request_id=?)" in plan and "(carrier_id=?)" not in plan
