"""The columns of a file that have no target. One that may matter to a plan is asked about."""

import re

from planning.tables.columns import Context, Moment
from planning.tables.errors import Question, quoted
from planning.tables.folding import fold, key
from planning.tables.sheet import is_blank

from . import dates, units
from .headers import EXTRA, NEED, WINDOWS, Headers
from .layout import Layout, Source
from .mapping import IGNORED
from .vocabulary import LIMIT_STEMS, LIMIT_WORDS, NO_LIMIT_WORDS, NUMBERS

OTHERS = "others"  # The answer for all of them at once.
ERRORS_TITLE = "errors"  # Of the last column in a download of the rows that were left out.
# Past work, bids and plans made by hand set no limits.
WITH_LIMITS = (
    "locations",
    "vehicles",
    "requests",
    "standing-orders",
    "subcontractors",
    "timetable",
    "hubs",
    "drivers",
    "rates",
    "surcharges",
)
_MEASURES = {*units.WEIGHT, *units.VOLUME, *units.TIME, *units.COUNT, "ldm"} - {
    "to",
    "st",
    "pcs",
    "stk",
}


def see_to_unknown(layout: Layout, headers: Headers, context: Context) -> None:
    answers, table = context.inquiry.answers, headers.table
    for source in layout.sources:
        if source.target or answers.get(f"column.{source.title}") or source.title == ERRORS_TITLE:
            continue
        title = quoted(source.title)
        if source.title in table.outputs:
            context.notes.append(f"The column {title} is ignored: only reports set it.")
        elif answers.get(OTHERS) == EXTRA and EXTRA in headers.labels:
            source.target = EXTRA
        elif not answers.get(OTHERS) and (doubt := _doubt(source, layout, headers)):
            text, targets = doubt
            options = {t: headers.labels[t] for t in (*targets, EXTRA) if t in headers.labels}
            question = Question(f"column.{source.title}", text, options | {IGNORED: "Ignore it"})
            context.inquiry.ask(question)
        else:
            context.notes.append(f"The column {title} is not one of ours and is ignored.")


def _doubt(source: Source, layout: Layout, headers: Headers) -> tuple[str, list[str]] | None:
    """The question, and the targets to offer."""
    words = re.findall(r"[a-z]+3?", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", source.title)))
    table, title = headers.table, quoted(source.title)
    if not source.sample or table.name not in WITH_LIMITS or set(words) & set(NO_LIMIT_WORDS):
        return None
    if key(source.title) in NUMBERS and "count" in table.by_name and not layout.source("count"):
        return f"Does {title} say how many there are, or is it a fleet number?", ["count", "name"]
    is_numbered = headers.has_ends and table.key == "reference" and not layout.source(table.key)
    if is_numbered and (
        set(words) & {*NUMBERS, "ref"} or key(source.title).endswith(("nr", "nummer"))
    ):
        return f"Is {title} your reference? Otherwise the rows get numbers of ours.", [table.key]
    is_a_limit = (
        set(words) & {*LIMIT_WORDS, *(unit for unit in _MEASURES if len(unit) > 1)}
        or set(units.bracketed(source.title)[1]) & _MEASURES
        or any(stem in key(source.title) for stem in LIMIT_STEMS)
    )
    if not is_a_limit:
        return None
    text = f"The column {title} is not one of ours, but may hold a limit. How should it be read?"
    return text, [target for target in _fitting(source, headers) if not layout.source(target)]


def _fitting(source: Source, headers: Headers) -> list[str]:
    columns = headers.table.columns
    first = next(cell for cell in source.cells if not is_blank(cell))
    if dates.is_window(first):
        return list(WINDOWS)
    if dates.parse(first) and not isinstance(first, float):
        return [column.name for column in columns if isinstance(column, Moment)]
    if not re.search(r"\d", str(first)):
        return [NEED, "skills"]
    measured = [c for c in columns if units.units_of(c) and units.units_of(c) is not units.MONEY]
    in_its_unit = [
        c for c in measured if units.in_title(source.title, units.units_of(c)) in units.units_of(c)
    ]
    return [column.name for column in in_its_unit or measured]
