from typing import Any

from django import forms

from planning.tables.reading import units
from planning.tables.reading.files import NEW_PLACES
from planning.tables.reading.headers import headers_of
from planning.tables.reading.layout import IGNORED
from planning.tables.table import Table

from .report import Report

MOST_QUESTIONS = 50


class MappingForm(forms.Form):
    """Each field stands for one of the reader's keys."""

    def __init__(
        self, data: Any, table: Table[Any], report: Report, answers: dict[str, str]
    ) -> None:
        super().__init__(data, use_required_attribute=False)
        self._keys: dict[str, str] = {}
        self._answers = answers
        targets = [(IGNORED, "Ignore it"), *headers_of(table).labels.items()]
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
        self.questions = [
            self._add(
                q.key, q.text, [("", ""), *q.options.items()] if q.options else "date", q.assumed
            )
            for q in report.questions[:MOST_QUESTIONS]
            if q.key != NEW_PLACES
        ]
        mapped = {source.target.partition(":")[0] for source in report.sources}
        self.values = [
            self._add(f"value.{column.name}", f"{column.label}, for all rows", "text")
            for column in table.columns[1:]
            if (column.required and column.name not in mapped) or f"value.{column.name}" in answers
        ]

    def answers(self) -> dict[str, str]:
        """Only what the user has changed, so that the rest is still worked out from each file."""
        changed = {self._keys[name]: self.cleaned_data[name] for name in self.changed_data}
        return self._answers | changed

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
