import re
from collections.abc import Mapping
from datetime import date, time, timedelta
from typing import Any
from uuid import uuid4

from django import forms
from django.core.validators import MaxValueValidator

from planning.carriers.fields import FloatField, styled
from planning.fleet import days
from planning.records.forms import LongSelect
from planning.records.report_forms import TimeForm, cleaned
from planning.routes.services import LAST_DAY, MAX_SECONDS
from planning.solvers.routing.plan import Action

from .comparisons import MAX_LEVELS, MAX_PEAK_FACTOR
from .models import Board
from .stop_reports import MAX_DELAY_MINUTES, AtStop, Trouble

SETTINGS = (
    *("target_percent", "late_cost", "late_minutes", "strategy", "move_cost", "accepts"),
    *("corridor_percent", "window_hours", "search"),
)
MAX_LEVEL = 100


class SettingsForm(forms.ModelForm[Board]):
    advanced = ("corridor_percent", "window_hours", "search")

    class Meta:
        model = Board
        formfield_callback = styled
        fields = SETTINGS


class DayForm(forms.Form):
    day = forms.DateField(required=False, validators=[MaxValueValidator(LAST_DAY)])


def asked_day(data: Mapping[str, Any]) -> date:
    day: date | None = cleaned(DayForm(data))["day"]
    return day or days.today()


class ProposingForm(DayForm):
    seconds = forms.IntegerField(min_value=1, max_value=MAX_SECONDS, required=False)
    use_estimate = forms.BooleanField(required=False)


class StopEventForm(TimeForm):
    reference = forms.CharField()
    action = forms.ChoiceField(choices=[(action, action) for action in Action])
    event = forms.ChoiceField(choices=[(event, event) for event in AtStop])


class TroubleForm(forms.Form):
    vehicle = forms.CharField(widget=LongSelect)
    event = forms.ChoiceField(
        label="What happened",
        choices=[
            (Trouble.DELAYED, "It is delayed"),
            (Trouble.BROKE_DOWN, "It broke down"),
            (Trouble.REPAIRED, "It is repaired"),
        ],
    )
    minutes = forms.IntegerField(
        label="Delay (minutes)",
        min_value=0,
        max_value=MAX_DELAY_MINUTES,
        initial=30,
        required=False,
    )
    at = forms.DateTimeField(
        label="When?",
        required=False,
        widget=forms.DateTimeInput({"type": "datetime-local"}),
        help_text="Blank: now.",
    )
    key = forms.CharField(max_length=100, initial=uuid4, widget=forms.HiddenInput)

    def offering(self, labels: Mapping[str, str]) -> "TroubleForm":
        self.fields["vehicle"].widget.choices = list(labels.items())
        return self

    def clean_minutes(self) -> int:
        return self.cleaned_data["minutes"] or 0


class WhatIfForm(forms.Form):
    advanced = ("peak_start", "peak_hours")

    day = forms.DateField(
        initial=lambda: days.today() - timedelta(days=1),
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
    )
    tariff_levels = forms.CharField(
        label="Multiply subcontractors' prices by",
        initial="1 1.5 2",
        help_text=f"Up to {MAX_LEVELS} factors, with spaces between.",
    )
    peak_factor = FloatField(
        label="Add a peak: multiply demand by",
        min_value=1,
        max_value=MAX_PEAK_FACTOR,
        required=False,
        help_text="Blank: the day as it was.",
    )
    peak_start = forms.TimeField(
        label="The peak begins at",
        initial=time(10),
        widget=forms.TimeInput({"type": "time"}, "%H:%M"),
    )
    peak_hours = forms.IntegerField(label="It lasts (hours)", min_value=1, max_value=12, initial=2)

    def clean_tariff_levels(self) -> list[float]:
        words = re.split(r"[,;]?\s+", self.cleaned_data["tariff_levels"])
        if not all(re.fullmatch(r"\d+([.,]\d+)?", word) for word in words):
            raise forms.ValidationError("Write numbers with spaces between, such as 1 1.5 2.")
        levels = [float(word.replace(",", ".")) for word in words]
        if len(levels) > MAX_LEVELS or max(levels) > MAX_LEVEL:
            raise forms.ValidationError(f"Give up to {MAX_LEVELS} factors, none above {MAX_LEVEL}.")
        return levels
