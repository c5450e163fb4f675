"""What a request needs and a vehicle offers. "tail lift" and "Tail-Lift" are one skill."""

from collections.abc import Iterable

from .folding import key
from .sheet import NOTHING

NO_SKILL = {"", *NOTHING, "no", "nil", "0", "/", ".", "kein", "keine", "geen", "aucun", "aucune"}


def lacking(needed: Iterable[str], offered: Iterable[str]) -> list[str]:
    known = set(map(key, offered))
    return sorted({skill for skill in needed if skill not in NO_SKILL and key(skill) not in known})


class Spellings:
    """Gives each skill the spelling in which it was first met, for solvers that compare texts."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}

    def of(self, skills: Iterable[str]) -> list[str]:
        return [self._first.setdefault(key(s) or s, s) for s in skills if s not in NO_SKILL]
