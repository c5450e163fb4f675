"""The forms by which a dispatcher reports what happened, and decides what follows."""

from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone

from planning.carriers.errors import Refused

from . import reports
from .forms import LocationField, MomentInput, local_instant
from .models import Failure, Location
from .voyages import End


class TimeForm(forms.Form):
    """Any report: its time is local to where it happened."""

    at = forms.CharField(
        label="When?",
        required=False,
        widget=MomentInput,
        help_text="Local time where it happens. Blank: now.",
    )
    confirmed = forms.BooleanField(required=False, widget=forms.HiddenInput)

    def stated_time(self, place: Location) -> datetime | None:
        text = self.checked()["at"]
        try:
            return local_instant(text, place) if text else None
        except forms.ValidationError as error:
            raise Refused(error.messages[0]) from error

    def time(self, place: Location, planned: datetime | None) -> datetime:
        """Asks back if it is far from `planned`."""
        return reports.likely(self.stated_time(place), planned, place, self.is_confirmed)

    @property
    def is_confirmed(self) -> bool:
        return bool(self.checked()["confirmed"])

    def checked(self) -> dict[str, Any]:
        return cleaned(self)


class VoyageForm(TimeForm):
    """Records, corrects or undoes the departure or the arrival of a movement or a sailing."""

    end = forms.TypedChoiceField(choices=[(end.value, end.value) for end in End], coerce=End)

    @property
    def which(self) -> End:
        return End(self.checked()["end"])

    def time_or_undo(self, place: Location, planned: datetime) -> datetime | None:
        if "correct" in self.data and not self.checked()["at"]:
            raise Refused("Give the right time.")
        return None if "undo" in self.data else self.time(place, planned)


class FailureForm(TimeForm):
    field_order = ("reason", "note", "at")

    reason = forms.ChoiceField(label="Why?", choices=[("", ""), *Failure.choices])
    note = forms.CharField(max_length=200, required=False)


class FollowUpForm(forms.Form):
    day = forms.DateField(
        initial=lambda: timezone.localdate() + timedelta(days=1),
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
    )
    place = LocationField(label="The goods wait in", required=False)
    to = LocationField(label="Take them to", required=False, empty_label="The usual address")


def cleaned(form: forms.Form) -> dict[str, Any]:
    """For the small forms, whose faults the browser catches first."""
    for field in form:
        if field.errors:
            raise Refused(f"{field.label}: {field.errors[0]}")
    return form.cleaned_data
