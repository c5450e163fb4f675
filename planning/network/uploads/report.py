"""A preview as it is stored and shown."""

from dataclasses import dataclass, field
from uuid import UUID

from planning.network.importing import Preview
from planning.network.models import Location
from planning.tables.errors import Fault, Question
from planning.tables.outliers import doubts
from planning.tables.places import LocationRow
from planning.tables.reading.gathering import shown
from planning.tables.reading.leftovers import Leftovers
from planning.tables.table import EXTRAS

ROWS_SHOWN = 20
PLACES_SHOWN = 2000
NOTES_SHOWN = 200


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
