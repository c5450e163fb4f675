import re
from datetime import datetime
from typing import Any

from django import forms

from planning.carriers.errors import Refused
from planning.tables.columns import (
    Choice,
    ClockTime,
    Column,
    Context,
    Day,
    Flag,
    Moment,
    MomentOrClock,
    Number,
    Place,
    Zone,
)
from planning.tables.errors import BadValue, TableError
from planning.tables.places import Places
from planning.tables.times import zone_names

from . import records
from .models import Location, Record


class MomentInput(forms.TextInput):
    """A date and time picker, or plain text where a clock change calls for an offset."""

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        context = super().get_context(name, value, attrs)
        fits_picker = re.fullmatch(r"([\d-]{10}[T ]\d\d:\d\d)?", value or "")
        if fits_picker and not (attrs or {}).get("aria-invalid"):
            context["widget"]["type"] = "datetime-local"
        return context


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
    """A field for each column of the record's table. The table does the checking."""

    def __init__(self, data: Any, record: Record) -> None:
        self.record, self.notes, self.places = record, list[str](), records.places_of()
        initial = {} if record._state.adding else record.table.texts(record.to_row(), self.places)
        super().__init__(data, initial=initial)
        for column in record.table.columns:
            self.fields[column.name] = forms.CharField(
                label=column.label,
                help_text=column.help,
                required=column.required,
                widget=self._widget(column),
            )

    def save(self) -> bool:
        """Whether the record was stored. If not, the form holds the errors."""
        if not self.is_valid():
            return False
        try:
            self.record, self.notes = records.save(self.record, self.cleaned_data)
        except TableError as error:
            for fault in error.faults:
                self.add_error(fault.column, fault.message)
        except Refused as refusal:
            self.add_error(None, str(refusal))
        return not self.errors

    def _widget(self, column: Column) -> forms.Widget:
        match column:
            case Place():
                choices = [(p.code, f"{p.label} ({p.code})") for p in self.places.by_code.values()]
                return forms.Select(choices=[("", ""), *sorted(choices, key=lambda c: c[1])])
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
