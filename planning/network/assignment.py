"""Which planner a request is meant for."""

from collections.abc import Callable
from typing import Any

from django.db.models import Q, QuerySet

from .models import Request, Status

# By planner: the condition under which it keeps a request that names none. Reservations are not
# written into the column, since the order file would then differ from what is stored.
RESERVATIONS: dict[str, Callable[[], Any]] = {}


def meant_for(planner: str) -> Q:
    unnamed = Q(planner="")
    for other, is_reserved in RESERVATIONS.items():
        if other != planner:
            # A pin and a won bid both say that a vehicle is to take it.
            unnamed &= ~Q(is_reserved(), pinned_to="", owner_name="")
    return Q(planner=planner) | unnamed


def waiting_for(planner: str) -> QuerySet[Request]:
    return Request.objects.filter(meant_for(planner), status=Status.OPEN)


def planner_of(request: Request) -> str:
    """Empty if any may take it."""
    this = Request.objects.filter(pk=request.pk, pinned_to="", owner_name="")
    keepers = (key for key, is_reserved in RESERVATIONS.items() if this.filter(is_reserved()))
    return request.planner or next(keepers, "")
