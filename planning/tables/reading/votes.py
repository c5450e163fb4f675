"""Telling a file's form from its cells, so that no single cell decides how the others are read.

Changing one cell moves a margin by two at most. So the margins that two forms need add up to three,
and between them the user is asked.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property

from planning.tables.sheet import Cell

from .layout import Source

CLEAR = 2
Rows = dict[str, set[int]]  # By form: those that have a cell which proves it.


class Votes:
    """`proofs` has, for each column, the form that each of its cells proves, if any."""

    def __init__(
        self, forms: Sequence[str], proofs: Sequence[tuple[Source, Mapping[Cell, str]]]
    ) -> None:
        self._forms, self._proofs = forms, proofs

    def commonest(self, source: Source) -> str:
        """For a column in which no cell is open to doubt, and for reading on while asking."""
        own = self._proofs_of(source)
        if len(proven := set(own.values())) == 1:
            return proven.pop()
        counts = Counter(own[cell] for cell in source.cells if cell in own)
        return counts.most_common(1)[0][0] if counts else ""

    def likeliest(self, source: Source) -> str:
        in_file = max(self._forms, key=lambda form: len(self._in_file[form]))
        return self.by_column(source) or (
            in_file if self._in_file[in_file] else self.commonest(source)
        )

    def by_column(self, source: Source) -> str:
        own = self._rows[source.title]
        return next((form for form in self._forms if self._margin(own, form) >= CLEAR), "")

    def by_file(self, source: Source, custom: str = "", favoured: str = "") -> str:
        """The `custom` form needs no proof, and the `favoured` one needs a single cell."""
        own, in_file = self._rows[source.title], self._in_file
        for form in self._forms:
            against = sum(len(rows) for other, rows in in_file.items() if other != form)
            needed = 1 if form == favoured or len(source.cells) == 1 else CLEAR
            if custom:
                needed = 0 if form == custom else CLEAR + 1
            is_unopposed = self._margin(own, form) > 0 or not any(own.values())
            if is_unopposed and against <= 1 and self._margin(in_file, form) >= needed:
                return form
        return ""

    def _margin(self, rows: Rows, form: str) -> int:
        return 2 * len(rows[form]) - sum(map(len, rows.values()))

    def _proofs_of(self, source: Source) -> Mapping[Cell, str]:
        return next((own for each, own in self._proofs if each is source), {})

    @cached_property
    def _rows(self) -> dict[str, Rows]:
        found = {}
        for source, proofs in self._proofs:
            rows = found[source.title] = {form: set[int]() for form in self._forms}
            for at, cell in enumerate(source.cells if proofs else ()):
                if cell in proofs:
                    rows[proofs[cell]].add(at)
        return found

    @cached_property
    def _in_file(self) -> Rows:
        """By rows, since a slip that is copied along its row is still one slip."""
        columns = self._rows.values()
        return {form: set().union(*(rows[form] for rows in columns)) for form in self._forms}
