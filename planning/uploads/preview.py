"""A preview as it is stored and shown. The operator's has nothing of the carrier's own rows."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from uuid import UUID

from planning.network.models import Location
from planning.tables.errors import Fault, Question
from planning.tables.outliers import doubts
from planning.tables.places import LocationRow
from planning.tables.reading.gathering import shown
from planning.tables.reading.leftovers import Leftovers
from planning.tables.table import EXTRAS

from .importing import Preview

ROWS_SHOWN = 20
PLACES_SHOWN = 2000
NOTES_SHOWN = 200
STORED = "[stored]"
TELLING = "code", "name", "street", "postcode", "town", "contact", "phone", "notes"
WORD = re.compile(r"\w+")
CUT_SHORT = 30  # A message may quote only the start of a long text.


@dataclass(frozen=True, slots=True)
class SourceReport:
    title: str
    target: str
    unit: str
    form: str
    examples: list[str]


@dataclass(frozen=True, slots=True, kw_only=True)
class Report:
    summary: str
    new: int
    changed: int
    unchanged: int
    faults: list[Fault]
    notes: list[str]
    questions: list[Question]
    sources: list[SourceReport]
    filled: list[str]
    rows: list[list[str]] = field(default_factory=list)  # In the order of `filled`.
    new_places: list[LocationRow] = field(default_factory=list)
    new_place_count: int = 0
    doubts: dict[str, str] = field(default_factory=dict)  # By a new place's code.
    is_imported: bool = False
    import_id: UUID | None = None  # To undo it by.
    basis: str = ""  # Changes with any stored row that the file names.
    is_outdated: bool = (
        False  # It was to be imported, but those rows had changed since its preview.
    )
    leftovers: Leftovers = field(default_factory=Leftovers)
    approximate_count: int = 0


def report_on(preview: Preview, is_imported: bool = False) -> Report:
    reading, table = preview.reading, preview.model.table
    filled = [name for name in table.header if name in reading.filled]
    rows = [*preview.changed.values(), *preview.new.values()]
    texts = (table.texts(row, preview.places) for row in rows[:ROWS_SHOWN])
    places = rows if preview.model is Location else reading.new_places
    if preview.model is Location and "latitude" not in filled:
        places = list(preview.new.values())
    flagged = doubts(places, list(preview.places.by_code.values()))
    return Report(
        summary=preview.summary,
        new=len(preview.new),
        changed=len(preview.changed),
        unchanged=preview.unchanged,
        faults=reading.faults,
        notes=reading.notes[:NOTES_SHOWN],
        questions=reading.questions,
        sources=[
            SourceReport(s.title, s.target, s.unit, s.form, [shown(c)[:40] for c in s.sample[:3]])
            for s in reading.sources
        ],
        filled=filled,
        rows=[[_readable(name, text[name]) for name in filled] for text in texts],
        new_places=sorted(places, key=lambda place: place.code not in flagged)[:PLACES_SHOWN],
        new_place_count=len(places),
        doubts=flagged,
        is_imported=is_imported,
        import_id=preview.entry.pk if preview.entry else None,
        basis=preview.basis,
        leftovers=preview.leftovers,
        approximate_count=sum(place.approximate for place in places),
    )


def _readable(name: str, text: str) -> str:
    if name != EXTRAS.name:
        return text
    return "; ".join(f"{title}: {value}" for title, value in EXTRAS.entries(text).items())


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
