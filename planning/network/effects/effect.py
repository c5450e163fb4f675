from collections.abc import Callable, Collection
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

from django.db.models import QuerySet

from planning.carriers.errors import listed
from planning.carriers.templatetags.pages import counted
from planning.network import lifecycle
from planning.network.models import Details, EventKind, Request


@dataclass(frozen=True, slots=True)
class Edit:
    """A table's row before and after. None stands for a row that is added, or deleted."""

    old: Any
    new: Any

    @property
    def columns(self) -> tuple[str, ...]:
        if self.old is None or self.new is None:
            return ()
        names = (field.name for field in fields(self.old))
        return tuple(name for name in names if getattr(self.old, name) != getattr(self.new, name))


@dataclass(frozen=True, slots=True)
class Effect:
    text: str  # Empty if there is nothing to tell, and only something to keep in step.
    references: Collection[str] = ()
    is_refused: bool = False
    follow: Callable[[], object] = lambda: None

    def message(self, names_requests: bool = True) -> str:
        """Without names it is for the operator, and the text may have any of the carrier's."""
        text, whom = self.text, listed(self.references)
        if not names_requests:
            verb = "forbids" if self.is_refused else "is affected by"
            text = f"The carrier's accepted work {verb} a change in this file."
            whom = counted(len(self.references), "request")
        return f"{text} This concerns {whom}." if self.references else text


def refusal(text: str, requests: QuerySet[Request]) -> Effect:
    return Effect(text, list(requests.values_list("reference", flat=True)), is_refused=True)


def warning(text: str, requests: QuerySet[Request], details: Details) -> Effect:
    """The change stands, and each of the requests has it on its timeline."""
    found = dict(requests.values_list("pk", "reference"))
    same = Request.objects.filter(pk__in=list(found))
    note = partial(lifecycle.record, same, EventKind.AFFECTED, details=details)
    return Effect(text, list(found.values()), follow=note)
