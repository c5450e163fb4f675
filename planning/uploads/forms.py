import hashlib
from collections.abc import Sequence
from typing import Any

import msgspec
from django import forms

from planning.tables.errors import Question
from planning.tables.reading import header_row, units
from planning.tables.reading.files import NEW_PLACES
from planning.tables.reading.headers import EXTRA, headers_of
from planning.tables.reading.mapping import IGNORED
from planning.tables.reading.unknown import OTHERS
from planning.tables.table import EXTRAS, Table

from .habits import DEPOTS
from .preview import Report

MOST_QUESTIONS = 50


class MappingForm(forms.Form):
    """Each field stands for one of the reader's keys."""

    def __init__(
        self,
        data: Any,
        table: Table[Any],
        report: Report,
        answers: dict[str, str],
        depots: Sequence[tuple[str, str]] = (),
    ) -> None:
        super().__init__(data, use_required_attribute=False)
        # Fields are numbered, so they mean something only for the preview that they were made for.
        self.preview = hashlib.sha256(
            msgspec.json.encode([answers, report], order="sorted")
        ).hexdigest()
        self._keys: dict[str, str] = {}
        self._answers = answers
        labels, found = headers_of(table).labels, {source.target for source in report.sources}
        targets = [
            (IGNORED, "Ignore it"),
            *((t, label) for t, label in labels.items() if t != EXTRAS.name or t in found),
        ]
        self.columns = []
        for source in report.sources:
            target = self._add(
                f"column.{source.title}",
                f"Read {source.title} as",
                targets,
                source.target or IGNORED,
            )
            column = table.by_name.get(source.target)
            names = units.short_names(units.units_of(column)) if column else []
            stated = [("", source.unit or "As stated"), *((name, name) for name in names)]
            unit = (
                self._add(f"unit.{source.title}", f"Unit of {source.title}", stated)
                if names
                else None
            )
            self.columns.append((source, target, unit))
        asked = {q.key: q for q in report.questions if q.key != NEW_PLACES}
        is_settled = header_row.QUESTION in asked and asked[header_row.QUESTION].assumed
        self.header = self._ask(asked.pop(header_row.QUESTION)) if is_settled else None
        # Those that still wait for an answer come first.
        in_order = sorted(asked.values(), key=lambda q: bool(q.assumed or answers.get(q.key)))
        self.questions = list(map(self._ask, in_order[:MOST_QUESTIONS]))
        self.others = None
        if EXTRA in labels and ("" in found or OTHERS in answers):
            choices = [("", "Ignore them"), (EXTRA, "Keep them as extra fields")]
            self.others = self._add(OTHERS, "Columns that are not ours", choices)
        self.values = []
        for column in table.columns[1:]:
            key = f"value.{column.name}"
            is_lacking = column.required and report.sources and column.name not in report.filled
            if is_lacking or key in answers:
                is_a_choice = (
                    key in DEPOTS and depots and answers.get(key, "") in ("", *dict(depots))
                )
                kind = [("", ""), *depots] if is_a_choice else "text"
                self.values.append(self._add(key, f"{column.label}, for all rows", kind))

    def answers(self) -> dict[str, str]:
        """Only what the user has changed, so that the rest is still worked out from each file."""
        changed = {self._keys[name]: self.cleaned_data[name] for name in self.changed_data}
        merged = self._answers | changed
        # A blank stays only where it has to hold against what was remembered.
        return {key: value for key, value in merged.items() if value or key in self._answers}

    def _ask(self, question: Question) -> forms.BoundField:
        blank = [] if question.assumed else [("", "")]
        kind = [*blank, *question.options.items()] if question.options else "date"
        return self._add(question.key, question.text, kind, question.assumed)

    def _add(self, key: str, label: str, kind: Any, found: str = "") -> forms.BoundField:
        name = f"answer{len(self._keys)}"
        options: dict[str, Any] = {
            "label": label,
            "required": False,
            "initial": found or self._answers.get(key, ""),
        }
        self._keys[name] = key
        if isinstance(kind, str):
            widget = forms.TextInput({"type": kind})
            self.fields[name] = forms.CharField(max_length=200, widget=widget, **options)
        else:
            self.fields[name] = forms.ChoiceField(choices=kind, **options)
            self.fields[name].widget.attrs["aria-label"] = label
        return self[name]
