"""What an order needs and a vehicle offers. "tail lift" and "Tail-Lift" are one skill."""

import re
from collections.abc import Iterable

from .folding import fold
from .sheet import NOTHING

NO_SKILL = {"", *NOTHING, "no", "nil", "0", "/", ".", "kein", "keine", "geen", "aucun", "aucune"}
_ALIKE = {
    **dict.fromkeys(
        ("tl", "liftgate", "lbw", "ladebordwand", "hebebuhne", "laadklep", "hayon"), "taillift"
    ),
    **dict.fromkeys(("dangerousgoods", "hazmat", "gefahrgut"), "adr"),
}


def _meaning(skill: str) -> str:
    """Signs count where they are all that tells two apart, as in "C+E" or "-18"."""
    word = re.sub(r"(?<=[^\W\d])[ _/-]+(?=[^\W\d])", "", fold(skill))
    return _ALIKE.get(word, word)


def lacking(needed: Iterable[str], offered: Iterable[str]) -> list[str]:
    known = set(map(_meaning, offered))
    return sorted(
        {skill for skill in needed if skill not in NO_SKILL and _meaning(skill) not in known}
    )


class Spellings:
    """Gives each skill the spelling in which it was first met, for solvers that compare texts."""

    def __init__(self) -> None:
        self._first: dict[str, str] = {}

    def of(self, skills: Iterable[str]) -> list[str]:
        return [self._first.setdefault(_meaning(s), s) for s in skills if s not in NO_SKILL]
