from datetime import datetime
from typing import Any

from django import forms

from planning.carriers.fields import FloatField, styled
from planning.network.models import Request
from planning.records.forms import LocationField, local_instant
from planning.records.report_forms import TimeForm

from . import milestones
from .advice import Way
from .models import Preference, Shipment

MAX_LATE_COST = 999_999_999
LABELS = {
    milestones.Event.DELAYED: "Delayed: now expected to arrive at",
    milestones.Event.CANCELLED: "The departure was cancelled",
    milestones.Event.MISSED: "Still here: get fresh options",
}


class OptionsForm(forms.Form):
    reference = forms.CharField(
        label="Order", widget=forms.TextInput({"list": "open-requests", "autocomplete": "off"})
    )
    late_cost = FloatField(
        label="What would it cost you to be late?",
        min_value=0,
        max_value=MAX_LATE_COST,
        required=False,
        help_text="Blank: your usual preferences.",
    )

    def clean_reference(self) -> Request:
        request = Request.with_places().filter(reference=self.cleaned_data["reference"]).first()
        if request is None:
            raise forms.ValidationError("You have no order with that reference.")
        return request


class PreferenceForm(forms.ModelForm[Preference]):
    advanced = ("alpha",)
    field_order = ("place",)
    place = LocationField(label="Where", required=False, empty_label="Everywhere else")

    class Meta:
        model = Preference
        formfield_callback = styled
        fields = ("late_cost", "cost_per_hour_late", "recovery_cost", "alpha")


class PlaceForm(forms.Form):
    location = LocationField(label="Your location")


class MilestoneForm(TimeForm):
    field_order = ("event", "at")

    event = forms.ChoiceField()

    def __init__(self, data: Any, shipment: Shipment) -> None:
        super().__init__(data)
        self.shipment = shipment
        choices = [(event, self._label(event)) for event in milestones.possible_events(shipment)]
        self.fields["event"] = forms.ChoiceField(label="What happened?", choices=choices)

    def _label(self, event: milestones.Event) -> str:
        move = self.shipment.move
        if event == milestones.Event.DEPARTED and move and move.way == Way.PARTNER:
            return f"Handed to {move.name}"
        return LABELS.get(event, event.replace("_", " ").capitalize())

    def clean_at(self) -> datetime | None:
        event, text = self.cleaned_data.get("event"), self.cleaned_data["at"]
        if event == milestones.Event.DELAYED and not text:
            raise forms.ValidationError("Say when it is now expected to arrive.")
        if not event or not text:
            return None
        return local_instant(text, milestones.place_of(self.shipment, event))
