"""Private rows are read and written inside the scope of their carrier, and nowhere else."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from types import MappingProxyType
from typing import TYPE_CHECKING, Protocol, TypeVar, cast

from django.db import transaction
from django_scopes import ScopeError, get_scope, scope

from planning.formats import Style

if TYPE_CHECKING:
    from .carrier import Carrier


class Gathering(Protocol):
    def finish(self) -> None: ...


G = TypeVar("G", bound=Gathering)
_gathered: ContextVar[Mapping[object, dict[type[Gathering], Gathering]]] = ContextVar(
    "gathered", default=MappingProxyType({})
)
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
    carrier, jobs, others = current_carrier(), list[Callable[[], None]](), _gathered.get()
    own: dict[type[Gathering], Gathering] = {}
    tokens = _afterwards.set(jobs), _gathered.set({carrier.pk: own, **others})
    try:
        with transaction.atomic():
            # no_key lets others go on inserting rows that refer to the carrier.
            type(carrier).objects.select_for_update(no_key=True).get(pk=carrier.pk)
            yield
            while own:
                own.popitem()[1].finish()
    finally:
        _afterwards.reset(tokens[0])
        _gathered.reset(tokens[1])
    for job in jobs:
        after_exclusive(job)


@contextmanager
def gathering(kind: type[G]) -> Iterator[G]:
    """One for the carrier's outermost `exclusive`, which finishes it just before it commits."""
    pk = current_carrier().pk
    with nullcontext() if pk in _gathered.get() else exclusive():
        yield cast(G, _gathered.get()[pk].setdefault(kind, kind()))


def after_exclusive(job: Callable[[], None]) -> None:
    """Does the job once the outermost `exclusive` has ended, and not if that is rolled back."""
    if (jobs := _afterwards.get()) is None:
        job()
    else:
        jobs.append(job)
