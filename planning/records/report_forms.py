"""The forms by which a dispatcher reports what happened, and decides what follows."""

from datetime import datetime, timedelta
from typing import Any

from django import forms
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.network.models import Failure, Hub, Location
from planning.orders import reports, splitting
from planning.scheduled.voyages import End

from .forms import LocationField, MomentInput, local_instant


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


PLANNERS = [(planner, planner.replace("_", " ").capitalize()) for planner in splitting.PLANNERS]


class SplitForm(forms.Form):
    first_planner = forms.ChoiceField(label="First leg by", choices=PLANNERS)
    first_hub = LocationField(label="To the hub")
    second_planner = forms.ChoiceField(label="Second leg by", choices=PLANNERS)
    second_hub = LocationField(label="To a second hub", required=False)
    third_planner = forms.ChoiceField(label="Third leg, if there is one, by", choices=PLANNERS)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        fields: dict[str, Any] = self.fields
        hubs = Location.objects.filter(pk__in=Hub.objects.values("location"))
        fields["first_hub"].queryset = fields["second_hub"].queryset = hubs

    def wish(self) -> tuple[list[Location], list[str]]:
        given = cleaned(self)
        via = list(filter(None, (given["first_hub"], given["second_hub"])))
        planners = [given[f"{nth}_planner"] for nth in ("first", "second", "third")]
        return via, planners[: len(via) + 1]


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
