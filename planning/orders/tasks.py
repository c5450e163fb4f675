from typing import Any

from django.core.cache import cache
from django.db.models import OuterRef, QuerySet, Subquery
from django_scopes import scopes_disabled

from planning.network.models import StandingOrder
from planning.runs.tasks import for_each_carrier, tick

from . import standing_orders

EVERY_SECONDS = 600


@scopes_disabled()
def _one_order_of_each_carrier() -> QuerySet[StandingOrder]:
    first = StandingOrder.objects.filter(carrier=OuterRef("carrier")).values("pk")[:1]
    return StandingOrder.objects.filter(pk=Subquery(first))


def make_standing_requests(**_: Any) -> None:
    if not cache.get("standing-orders") and cache.add("standing-orders", True, EVERY_SECONDS):
        for_each_carrier(_one_order_of_each_carrier(), standing_orders.bring_up_to_date)


tick.connect(make_standing_requests)
