"""What a change to a stored record does to accepted work. It is refused or shown, never silent."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any

from django.db.models import QuerySet

from planning.carriers.errors import Refused, listed
from planning.formats import counted

from .models import Record, Request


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
            whom = counted(len(self.references), "order")
        return f"{text} This concerns {whom}." if self.references else text


def refusal(text: str, requests: QuerySet[Request]) -> Effect:
    return Effect(text, list(requests.values_list("reference", flat=True)), is_refused=True)


Finder = Callable[[Sequence[Edit]], Iterable[Effect]]
# They only read, so that a preview can ask them too. Each app adds its own.
FINDERS: dict[type[Record], list[Finder]] = defaultdict(list)


def effects_of(model: type[Record], edits: Iterable[Edit]) -> list[Effect]:
    if not FINDERS[model]:
        return []
    real = [edit for edit in edits if edit.old != edit.new]
    return [effect for find in FINDERS[model] for effect in find(real)] if real else []


def refuse_if_any(effects: Iterable[Effect]) -> None:
    if refusals := [effect.message() for effect in effects if effect.is_refused]:
        more = f" There are {len(refusals) - 3:,} more like these." * (len(refusals) > 3)
        raise Refused(" ".join(refusals[:3]) + more)


def carry_out(effects: Sequence[Effect]) -> list[str]:
    """After the change is stored. Returns what to tell the user."""
    for effect in effects:
        effect.follow()
    return [effect.message() for effect in effects if effect.text]
