"""Which planner an order is meant for."""

from collections.abc import Callable
from typing import Any

from django.db.models import Q, QuerySet

from planning.network.models import Request, Status
from planning.tables.requests import RIDING_RULES, Planning

# By planner: the condition under which it keeps an order that names none. Reservations are not
# written into the column, since the order file would then differ from what is stored.
RESERVATIONS: dict[str, Callable[[], Any]] = {}
HAS_NO_RIDING_RULE = Q(max_minutes_aboard=None, not_with=[], same_vehicle="")


def meant_for(planner: str) -> Q:
    unnamed = Q(planner="") if planner == Planning.ROUTES else Q(HAS_NO_RIDING_RULE, planner="")
    for other, is_reserved in RESERVATIONS.items():
        if other != planner:
            # A pin, a won bid and a rule for the ride all say that a vehicle is to take it.
            unnamed &= ~Q(is_reserved(), HAS_NO_RIDING_RULE, pinned_to="", owner_name="")
    return Q(Q(planner=planner) | unnamed, is_split=False, is_held_back=False)


def waiting_for(planner: str) -> QuerySet[Request]:
    return Request.objects.filter(meant_for(planner), status=Status.OPEN)


def planner_of(request: Request) -> str:
    """Empty if any may take it."""
    if any(getattr(request, name) for name in RIDING_RULES):
        return Planning.ROUTES
    this = Request.objects.filter(pk=request.pk, pinned_to="", owner_name="")
    keepers = (key for key, is_reserved in RESERVATIONS.items() if this.filter(is_reserved()))
    return request.planner or next(keepers, "")
