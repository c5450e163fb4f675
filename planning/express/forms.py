from typing import Any

from django import forms

from planning.carriers.fields import DecimalField, FloatField
from planning.records.forms import LocationField, MomentInput, local_instant
from planning.scheduled import timetables
from planning.scheduled.movements import MAX_DELAY_MINUTES

from .batch import Aim, Method, Settings
from .inputs import Options

MAX_SECONDS = 600
MAX_AMOUNT = 999_999_999
ALL_NETWORKS = "*"


class BatchForm(forms.Form):
    advanced = ("method", "late_penalty", "seconds")

    network = forms.ChoiceField()
    until = forms.DateTimeField(
        label="Orders ready by",
        widget=forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M"),
    )
    aim = forms.ChoiceField(
        label="Aim for", choices=[(Aim.HOURS, "The fewest hours"), (Aim.MONEY, "The lowest cost")]
    )
    familiarity = forms.IntegerField(
        label="Preference for usual paths (%)",
        min_value=0,
        max_value=100,
        initial=0,
        help_text="Needs past orders.",
    )
    safety = forms.IntegerField(
        label="Safety margin on capacity (%)",
        min_value=1,
        max_value=99,
        required=False,
        help_text="How sure to be of the space, by past loads. Blank: trust the timetable.",
    )
    allow_late = forms.BooleanField(label="Deliver late rather than not at all", required=False)
    with_curves = forms.BooleanField(
        label="Show what other settings would give", required=False, initial=True
    )
    method = forms.ChoiceField(
        choices=[
            (Method.COLUMNS, "Search the timetable"),
            (Method.ENUMERATE, "List routes first (Hermans)"),
        ]
    )
    late_penalty = FloatField(
        min_value=0,
        max_value=MAX_AMOUNT,
        required=False,
        help_text="In hours or money. Blank: any punctual route is better.",
    )
    seconds = forms.IntegerField(
        label="Search for at most (seconds)", min_value=1, max_value=MAX_SECONDS, initial=20
    )

    def __init__(self, data: Any, initial: dict[str, Any]) -> None:
        super().__init__(data, initial=initial)
        named = [
            (entry["network"], entry["network"])
            for entry in timetables.networks()
            if entry["network"]
        ]
        self.fields["network"] = forms.ChoiceField(choices=[(ALL_NETWORKS, "All networks"), *named])

    def options(self) -> Options:
        data = self.cleaned_data
        settings = Settings(
            Method(data["method"]),
            Aim(data["aim"]),
            data["allow_late"],
            data["late_penalty"],
            familiarity=data["familiarity"] / 100,
            risk=data["safety"] and (100 - data["safety"]) / 100,
            with_curves=data["with_curves"],
        )
        return Options(
            None if data["network"] == ALL_NETWORKS else data["network"], settings, data["seconds"]
        )


class RollingForm(forms.Form):
    every_minutes = forms.IntegerField(
        label="Every (minutes)", min_value=5, max_value=7 * 24 * 60, initial=60
    )
    hours_ahead = forms.IntegerField(
        label="Orders ready within (hours)", min_value=0, max_value=14 * 24, initial=12
    )
    accepts = forms.BooleanField(label="Accept each plan by itself", required=False)


class DisruptionForm(forms.Form):
    delay_minutes = forms.IntegerField(
        label="Delay (minutes)",
        min_value=0,
        max_value=MAX_DELAY_MINUTES,
        required=False,
        help_text="Against the timetable.",
    )
    capacity_kg = DecimalField(
        label="Capacity now (kg)",
        min_value=0,
        max_value=MAX_AMOUNT,
        decimal_places=3,
        required=False,
    )
    cancelled = forms.BooleanField(
        label="It is cancelled",
        required=False,
        widget=forms.CheckboxInput(
            {"data-confirm": "Cancel this movement? All that is booked on it loses its space."}
        ),
    )
    has_not_left = forms.BooleanField(
        label="It has not left yet",
        required=False,
        help_text="Otherwise a delay after its departure time is one on the way.",
    )

    def change(self) -> dict[str, Any]:
        change = dict(self.cleaned_data)
        has_left = False if change.pop("has_not_left") else None
        return change | {"has_left": has_left}


class DepartureForm(forms.Form):
    service = forms.CharField(max_length=40)
    origin = LocationField(label="From")
    scheduled = forms.CharField(
        label="Departure", widget=MomentInput, help_text="Local time, by the timetable."
    )

    def clean_scheduled(self) -> Any:
        origin = self.cleaned_data.get("origin")
        return origin and local_instant(self.cleaned_data["scheduled"], origin)
