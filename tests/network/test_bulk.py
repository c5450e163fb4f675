from datetime import UTC, datetime

from planning.network.models import Request
from tests.support import load


def test_an_imported_instant_is_stored_as_django_would_store_it(stocked):
    load(Request, "reference,origin,destination,due\nX,BRE,HH,2027-03-15 06:30")
    assert Request.objects.get(due=datetime(2027, 3, 15, 5, 30, tzinfo=UTC)).reference == "X"
