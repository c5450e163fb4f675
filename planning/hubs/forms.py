from typing import Any

from django import forms

from planning.routes.forms import PlanningForm

from .scanning import Way
from .services import DEFAULT_SECONDS


class HubsForm(PlanningForm):
    objective = spread = None  # type: ignore[assignment]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["day"].help_text = "The day of the collections."
        self.fields["until"].help_text = "Blank: the last day on which any of them is due."
        self.fields["seconds"].initial = DEFAULT_SECONDS


class ScanForm(forms.Form):
    code = forms.CharField(max_length=200)
    onto = forms.CharField(max_length=200, required=False)
    way = forms.TypedChoiceField(choices=[(way.value, way.value) for way in Way], coerce=Way)
