"""Codes that differ only in case, which a slip makes more often than a plan."""

from collections.abc import Mapping

from .columns import Context
from .errors import Question, Unsettled, quoted
from .sheet import Cell


class Codes:
    def __init__(self, context: Context, but: str = "") -> None:
        """`but` is the code of a location that is being renamed."""
        self._context = context
        self._exact = set(context.places.by_code)
        self._first = {code.casefold(): code for code in self._exact if code != but}

    def respelled(self, cells: Mapping[str, Cell]) -> dict[str, Cell]:
        cell = cells.get("code")
        code = " ".join(cell.split()) if isinstance(cell, str) else ""
        known = self._first.setdefault(code.casefold(), code)
        if code == known or code in self._exact:
            return dict(cells)
        text = f"{quoted(code)} differs from {quoted(known)} only in case. Is it the same location?"
        options = {"same": "The same", "different": "A different one"}
        try:
            answer = self._context.inquiry.require(Question(f"case.{code}", text, options))
        except Unsettled as error:
            return {**cells, "code": error}
        return {**cells, "code": known if answer == "same" else code}
