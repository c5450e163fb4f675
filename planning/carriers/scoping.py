"""Private rows are read and written inside the scope of their carrier, and nowhere else."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import TYPE_CHECKING

from django.db import transaction
from django_scopes import ScopeError, get_scope, scope

if TYPE_CHECKING:
    from .models import Carrier


def carrier_scope(carrier: "Carrier") -> AbstractContextManager[None]:
    if carrier is None:  # django-scopes would take that to mean every carrier.
        raise ScopeError("A scope needs a carrier.")
    return scope(carrier=carrier)


def current_carrier() -> "Carrier":
    carrier: Carrier | None = get_scope().get("carrier")
    if carrier is None:
        raise ScopeError("No carrier is in scope.")
    return carrier


@contextmanager
def exclusive() -> Iterator[None]:
    """A transaction that no other change to this carrier's work runs beside."""
    carrier = current_carrier()
    with transaction.atomic():
        # no_key lets others go on inserting rows that refer to the carrier.
        type(carrier).objects.select_for_update(no_key=True).get(pk=carrier.pk)
        yield
