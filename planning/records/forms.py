import json
import re
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import Any

import msgspec
from django import forms
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_style
from planning.maps import store
from planning.network import editing
from planning.network.models import Location, Record
from planning.tables.columns import (
    Choice,
    ClockTime,
    Column,
    Context,
    Day,
    Extras,
    Flag,
    Moment,
    MomentOrClock,
    Number,
    Place,
    Text,
    Zone,
)
from planning.tables.errors import BadValue, Fault, TableError, quoted
from planning.tables.places import Places
from planning.tables.reading.headers import EXTRA_PREFIX
from planning.tables.reading.typed import as_typed, typed_cell
from planning.tables.sheet import Cell
from planning.tables.table import EXTRAS
from planning.tables.times import zone_names

from . import selections

SEEN, NEW_TITLE, NEW_TEXT, ANSWER = "seen", "new_extra_title", "new_extra_text", "answer:"


class MomentInput(forms.TextInput):
    """A date and time picker, or plain text where a clock change calls for an offset."""

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        fits_picker = re.fullmatch(r"([\d-]{10}[T ]\d\d:\d\d)?", value or "")
        if fits_picker and not (attrs or {}).get("aria-invalid"):
            context["widget"]["type"] = "datetime-local"
        return context


class AddressInput(forms.TextInput):
    template_name = "network/address_input.html"


class LongSelect(forms.Select):
    """Django renders a template for each option, which takes seconds for thousands of places."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        choices: Any = self.choices
        rows = ((key, " selected" * (key == (value or "")), label) for key, label in choices)
        options = format_html_join("", '<option value="{}"{}>{}</option>', rows)
        own = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, own, options)


class LocationField(forms.ModelChoiceField[Location]):
    def __init__(self, **options: Any) -> None:
        super().__init__(Location.objects.none(), **options)

    def __deepcopy__(self, memo: dict[int, Any]) -> Any:
        # Each form copies its fields as it is made, and only then is a carrier in scope.
        field = super().__deepcopy__(memo)  # type: ignore[misc]
        field.queryset = Location.objects.order_by("name", "code")
        return field

    def label_from_instance(self, location: Location) -> str:
        return f"{location.label} ({location.code})"


def local_instant(text: str, place: Location) -> datetime | None:
    context = Context(Places([place.to_row()]), values={"place": place.code})
    try:
        return Moment("time", "Time", local_to="place").read(text, context)
    except BadValue as error:
        raise forms.ValidationError(str(error)) from error


class RecordForm(forms.Form):
    """A field for each column of the record's table. The table does the checking.

    It stores only the fields that were changed, so that two editors keep each other's work.
    """

    def __init__(self, data: Any, record: Record, like: Any = None) -> None:
        """`like` is a row that a new record starts from."""
        self.record, self.notes, self.places = record, list[str](), editing.places_of()
        table, self._style = record.table, current_style()
        row = like if record._state.adding else record.to_row()
        present = editing.flat_texts(table, row, self.places) if row else {}
        self._seen = _texts_in(data.get(SEEN, "")) if data and SEEN in data else present
        super().__init__(data and data.copy(), initial={SEEN: json.dumps(present)})
        columns = [column for column in table.columns if not isinstance(column, Extras)]
        columns += [
            Text(n, n.removeprefix(EXTRA_PREFIX), descriptive=True)
            for n in self._seen
            if n.startswith(EXTRA_PREFIX)
        ]
        hidden = (*record.withheld(), *table.binding * bool(record.why_locked))
        self._columns = {column.name: column for column in columns if column.name not in hidden}
        for name, column in self._columns.items():
            self.fields[name] = forms.CharField(
                label=column.label,
                help_text=column.help,
                required=column.required,
                widget=self._widget(column),
                initial=self._shown(column, self._seen.get(name, "")),
            )
        if isinstance(record, Location) and store.in_use():
            self.fields["street"].widget = AddressInput()
        if EXTRAS.name in table.by_name:
            self.fields[NEW_TITLE] = forms.CharField(
                label="New extra field: its title", required=False
            )
            self.fields[NEW_TEXT] = forms.CharField(
                label="New extra field: its text", required=False
            )
        self.fields[SEEN] = forms.CharField(required=False, widget=forms.HiddenInput)

    def save(self) -> bool:
        """Whether the record was stored. If not, the form holds the errors."""
        if not self.is_bound:
            return False
        if self.record.why_locked and self.data.keys() & set(self.record.table.binding):
            self.add_error(None, self.record.why_locked)
            return False
        answers = {n.removeprefix(ANSWER): v for n, v in self.data.items() if n.startswith(ANSWER)}
        try:
            if self.is_valid():
                self.record, self.notes = editing.save_and_look_up(
                    self.record, self.cells(), answers, self._seen
                )
        except TableError as error:
            self._show(error.faults, answers)
        except editing.Overtaken as clash:
            self._show_theirs(clash)
        except Refused as refusal:
            self.add_error(None, str(refusal))
        return not self.errors

    def cells(self) -> dict[str, Cell]:
        """Of a new record all, and else those that differ from what the form was opened with."""
        cells: dict[str, Cell] = {}
        extras = {}
        for name in self._columns.keys() & self.fields.keys():
            column, text = self._columns[name], self.cleaned_data[name]
            was = self.fields[name].initial
            is_same = was in (text, text.replace("T", " ") if isinstance(column, Moment) else text)
            if is_same and not self.record._state.adding:
                continue
            if name.startswith(EXTRA_PREFIX):
                extras[column.label] = text
            else:
                cells[name] = typed_cell(column, text, self._style)
        if self.cleaned_data.get(NEW_TEXT):
            extras[self.cleaned_data[NEW_TITLE]] = self.cleaned_data[NEW_TEXT]
        return cells | ({EXTRAS.name: EXTRAS.cell(extras)} if extras else {})

    def _shown(self, column: Column, text: str) -> str:
        return as_typed(text, column, self._style) if isinstance(column, Number) and text else text

    def _show(self, faults: Iterable[Fault], answers: Mapping[str, str]) -> None:
        for key, answer in answers.items():  # They have to come again with the next try.
            self.fields[ANSWER + key] = forms.CharField(
                required=False, widget=forms.HiddenInput, initial=answer
            )
        for fault in faults:
            name = NEW_TITLE if fault.column == EXTRAS.name else fault.column
            if question := fault.question:
                name, choices = ANSWER + question.key, [("", ""), *question.options.items()]
                field = forms.ChoiceField(label="Your answer", choices=choices, required=False)
                self.fields[name] = field
                self.order_fields([name])
            self.add_error(name if name in self.fields else None, fault.message)

    def _show_theirs(self, clash: editing.Overtaken) -> None:
        self.add_error(None, f"{clash} Save again to replace their values with yours.")
        for name, text in clash.texts.items():
            column = self._columns.get(name)
            theirs = quoted(self._shown(column, text) if column else text) if text else "blank"
            self.add_error(name if column else NEW_TEXT, f"It is now {theirs}.")
        self.data[SEEN] = json.dumps(self._seen | dict(clash.texts))  # type: ignore[index]

    def _widget(self, column: Column) -> forms.Widget:
        match column:
            case Place():
                choices = [(p.code, f"{p.label} ({p.code})") for p in self.places.by_code.values()]
                return LongSelect(choices=[("", ""), *sorted(choices, key=lambda c: c[1])])
            case Zone():
                return forms.Select(choices=[(name, name) for name in ("", *zone_names().values())])
            case Choice():
                return forms.Select(
                    choices=[(c, c.replace("_", " ")) for c in ("", *column.choices)]
                )
            case Flag():
                return forms.Select(choices=[("no", "no"), ("yes", "yes")])
            case Day():
                return forms.TextInput({"type": "date"})
            case MomentOrClock():
                return forms.TextInput()
            case Moment():
                return MomentInput()
            case ClockTime():
                return forms.TextInput({"type": "time"})
            case Number(least=0):
                return forms.TextInput({"inputmode": "decimal"})
        return forms.TextInput()


def _texts_in(seen: str) -> dict[str, str]:
    try:
        return msgspec.json.decode(seen, type=dict[str, str])
    except msgspec.DecodeError:
        return {}


class SelectionForm(forms.Form):
    action = forms.ChoiceField(choices=[(action, action) for action in selections.ACTIONS])
    day = forms.DateField(required=False, widget=forms.DateInput({"type": "date"}))
    vehicle = forms.CharField(required=False)


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Spreadsheet or CSV file",
        max_length=255,
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx,.xls,.ods,.gz"}),
    )


class TimetableUploadForm(UploadForm):
    network = forms.CharField(
        max_length=60, required=False, help_text="For the rows that name none."
    )
