from typing import Any

from django import forms

from planning.runs.models import MAX_SEED
from planning.solvers.routing.plan import Objective

from . import days
from .services import DEFAULT_SECONDS, MAX_SECONDS


class PlanningForm(forms.Form):
    advanced = ("seed",)

    day = forms.DateField(
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        help_text="Plans the open requests that are ready by the end of this day.",
    )
    objective = forms.ChoiceField(
        label="Aim for",
        choices=[(Objective.COST, "The lowest cost"), (Objective.VEHICLES, "The fewest vehicles")],
    )
    seconds = forms.IntegerField(
        label="Search for (seconds)",
        min_value=1,
        max_value=MAX_SECONDS,
        initial=DEFAULT_SECONDS,
        help_text="Longer finds cheaper plans for large days. You can stop at any time.",
    )
    seed = forms.IntegerField(
        min_value=0, max_value=MAX_SEED, initial=0, help_text="Another seed gives another search."
    )
    use_estimate = forms.BooleanField(label="Use the estimate in place of roads", required=False)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not days.travel_between(()).by_road:
            del self.fields["use_estimate"]
