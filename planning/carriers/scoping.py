"""Private rows are read and written inside the scope of their carrier, and nowhere else."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING

from django.db import transaction
from django_scopes import ScopeError, get_scope, scope

from planning.tables.style import Style

if TYPE_CHECKING:
    from .models import Carrier

_afterwards: ContextVar[list[Callable[[], None]] | None] = ContextVar("afterwards", default=None)


def carrier_scope(carrier: "Carrier") -> AbstractContextManager[None]:
    if carrier is None:  # django-scopes would take that to mean every carrier.
        raise ScopeError("A scope needs a carrier.")
    return scope(carrier=carrier)


def current_carrier() -> "Carrier":
    carrier: Carrier | None = get_scope().get("carrier")
    if carrier is None:
        raise ScopeError("No carrier is in scope.")
    return carrier


def current_style() -> Style:
    carrier: Carrier | None = get_scope().get("carrier")
    return carrier.style if carrier else Style()


@contextmanager
def exclusive() -> Iterator[None]:
    """A transaction that no other change to this carrier's work runs beside."""
    carrier, jobs = current_carrier(), list[Callable[[], None]]()
    token = _afterwards.set(jobs)
    try:
        with transaction.atomic():
            # no_key lets others go on inserting rows that refer to the carrier.
            type(carrier).objects.select_for_update(no_key=True).get(pk=carrier.pk)
            yield
    finally:
        _afterwards.reset(token)
    for job in jobs:
        after_exclusive(job)


def after_exclusive(job: Callable[[], None]) -> None:
    """Does the job once the outermost `exclusive` has ended, and not if that is rolled back."""
    if (jobs := _afterwards.get()) is None:
        job()
    else:
        jobs.append(job)
