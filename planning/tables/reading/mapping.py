"""Giving each column of a file its target, from all the titles together and the user's answers."""

import re
from collections.abc import Sequence
from itertools import pairwise

from planning.tables.columns import Context, Flag
from planning.tables.errors import Fault, quoted
from planning.tables.folding import key
from planning.tables.sheet import says_nothing

from . import units
from .headers import EITHER_END, NEED, REMARKS, SHARED, Headers
from .layout import Layout, Source
from .vocabulary import NUMBERS

IGNORED = "-"  # The answer for a column that is not to be read.
ENDS = ("origin", "destination")


def map_columns(layout: Layout, headers: Headers, context: Context) -> None:
    sources = layout.sources
    for source in sources:
        source.target, unit = headers.target_of(_plain(source.title), source.sample)
        source.unit = source.unit or unit
    told = {source.title for source in sources if _apply_answer(source, headers, context)}
    free = [source for source in sources if source.title not in told]
    _take_stand_ins(sources, free, headers)
    _find_house_numbers(sources, free, headers)
    _share_out_addresses(sources, context)
    _settle_rivals(sources, told, context)
    for source in sources:
        _settle_unit(source, headers, context)
        if source.target in REMARKS and source.title != source.target and source.title not in told:
            context.notes.append(
                f"{quoted(source.title)} is for drivers and subcontractors to read."
            )
        if source.target == "skills" and _is_yes_or_no(source):
            source.target = NEED


def _plain(title: str) -> str:
    """Without the number that tells it from an earlier column of the same title."""
    return re.sub(r" #\d+$", "", title)


def _apply_answer(source: Source, headers: Headers, context: Context) -> bool:
    answer = context.inquiry.answers.get(f"column.{source.title}", "")
    if answer not in headers.labels and answer.removeprefix(":") in headers.labels:
        answer = answer.removeprefix(":")  # A location's ":street" is its column "street".
    if answer == IGNORED or answer in headers.labels:
        source.target = answer.strip(IGNORED)
        return True
    if answer:
        message = f"There is no column {quoted(answer)} to read {quoted(source.title)} as."
        context.inquiry.faults.append(Fault(message))
    return False


def _take_stand_ins(sources: Sequence[Source], free: Sequence[Source], headers: Headers) -> None:
    for target, words in headers.stand_ins.items():
        able = [source for source in free if key(source.title) in words]
        if able and not any(source.target.partition(":")[0] == target for source in sources):
            min(able, key=lambda source: words.index(key(source.title))).target = target


def _find_house_numbers(
    sources: Sequence[Source], free: Sequence[Source], headers: Headers
) -> None:
    """A plain "No" is one if it follows a street."""
    for street, source in pairwise(sources):
        is_a_number = source in free and not source.target and key(_plain(source.title)) in NUMBERS
        if is_a_number and street.target.endswith("street"):
            source.target = f"{street.target.rpartition(':')[0]}:number"


def _share_out_addresses(sources: Sequence[Source], context: Context) -> None:
    """A plain "Street" belongs to the end that is named before it, or else to the delivery."""
    plain = [source for source in sources if source.target.startswith(EITHER_END)]
    has_destination = any(source.target.startswith("destination") for source in sources)
    is_twice = len({source.target for source in plain}) < len(plain)
    end, taken = ENDS[not is_twice], {source.target for source in sources}
    for source in sources:
        named, _, part = source.target.partition(":")
        if named in ENDS and (has_destination or is_twice):
            end = named
        elif named == EITHER_END:
            if f"{end}:{part}" in taken and end == "origin":
                end = "destination"
            source.target = "" if f"{end}:{part}" in taken else f"{end}:{part}"
            taken.add(source.target)
    for end, word in zip(ENDS, ("pickup", "delivery"), strict=True):
        if titles := [quoted(source.title) for source in plain if source.target.startswith(end)]:
            context.notes.append(f"The place of the {word} is read from {', '.join(titles)}.")


def _settle_rivals(sources: Sequence[Source], told: set[str], context: Context) -> None:
    def rank(source: Source) -> tuple[bool, bool]:
        # What the user says comes first, and then our own name for the column.
        return source.title in told, key(_plain(source.title)) == key(source.target)

    for target in dict.fromkeys(s.target for s in sources if s.target and s.target not in SHARED):
        *others, best = sorted((source for source in sources if source.target == target), key=rank)
        if others and rank(others[-1]) == rank(best):
            both = " and ".join(quoted(source.title) for source in (others[-1], best))
            hint = f"column.{best.title}={IGNORED}"
            message = f"The column is there twice, as {both}. Leave one out, as with {hint}."
            context.inquiry.faults.append(Fault(message, target))
        for source in others:
            source.target = ""


def _settle_unit(source: Source, headers: Headers, context: Context) -> None:
    column = headers.table.by_name.get(source.target)
    known = units.units_of(column) if column else {}
    if source.unit not in known and source.title != source.target:
        in_title = units.in_title(source.title, known)
        source.unit = in_title if in_title in known or not source.unit else source.unit
    if source.target.endswith(f"_per_{source.unit}"):  # A row of units says "km" of a cost per km.
        source.unit = ""
    source.unit = context.inquiry.answers.get(f"unit.{source.title}") or source.unit


def _is_yes_or_no(source: Source) -> bool:
    words = [str(cell).strip().lower() for cell in source.sample if not says_nothing(cell)]
    answers = sum(word in Flag.YES + Flag.NO for word in words)
    return 2 * answers > len(words) and key(source.title) != "skills"
