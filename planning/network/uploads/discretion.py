"""The operator's preview: what the file holds, and nothing of what the carrier has stored."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from planning.network.importing import Preview
from planning.network.models import Location
from planning.tables.errors import Fault, Question
from planning.tables.places import LocationRow
from planning.tables.reading.gathering import shown
from planning.tables.table import EXTRAS

from .report import Report

STORED = "[stored]"
TELLING = "code", "name", "street", "postcode", "town", "contact", "phone", "notes"
WORD = re.compile(r"\w+")
CUT_SHORT = 30  # A message may quote only the start of a long text.


def for_the_operator(report: Report, preview: Preview) -> Report:
    veil = _Veil(preview)
    places = report.new_places
    if preview.model is Location:  # A changed one has the columns that the file lacks, too.
        new = {row.code for row in preview.new.values()}
        places = [place for place in places if place.code in new]
    rows = [
        # A row's extra fields are merged with those that it had.
        [
            STORED if name == EXTRAS.name and at < report.changed else veil.over(cell)
            for name, cell in zip(report.filled, row, strict=True)
        ]
        for at, row in enumerate(report.rows)
    ]
    return replace(
        report,
        faults=veil.faults(report.faults),
        notes=list(map(veil.over, report.notes)),
        questions=list(map(veil.question, report.questions)),
        rows=rows,
        new_places=places,
        doubts={p.code: report.doubts[p.code] for p in places if p.code in report.doubts},
        leftovers=replace(
            report.leftovers,
            faults=veil.faults(report.leftovers.faults),
            grid=[list(map(veil.over, row)) for row in report.leftovers.grid],
        ),
    )


class _Veil:
    """Hides each text of a stored location, unless the file has it too."""

    def __init__(self, preview: Preview) -> None:
        reading = preview.reading
        in_file = {shown(cell).strip() for source in reading.sources for cell in set(source.cells)}
        new = {place.code for place in reading.new_places}
        stored = [place for code, place in preview.places.by_code.items() if code not in new]
        self._codes = {place.code for place in stored}
        self._by_first_word: dict[str, set[str]] = {}
        for text in set(_texts_of([*stored, *reading.completed.values()])) - in_file:
            if word := WORD.search(text):
                self._by_first_word.setdefault(word[0], set()).update((text, text[:CUT_SHORT]))

    def over(self, text: str) -> str:
        hidden = {t for word in set(WORD.findall(text)) for t in self._by_first_word.get(word, ())}
        for secret in sorted(filter(text.__contains__, hidden), key=len, reverse=True):
            text = re.sub(rf"(?<!\w){re.escape(secret)}(?!\w)", STORED, text)
        return text

    def faults(self, faults: Iterable[Fault]) -> list[Fault]:
        return [
            replace(
                f, message=self.over(f.message), question=f.question and self.question(f.question)
            )
            for f in faults
        ]

    def question(self, question: Question) -> Question:
        """Only the carrier can choose among its locations."""
        options = {k: self.over(v) for k, v in question.options.items() if k not in self._codes}
        if question.options and not options:
            options = {"": "The carrier has to answer this"}
        return replace(question, text=self.over(question.text), options=options)


def _texts_of(places: Iterable[LocationRow]) -> Iterator[str]:
    return (getattr(place, name) for place in places for name in TELLING)
