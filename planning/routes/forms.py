from typing import Any

from django import forms

from planning.fleet import days
from planning.fleet.workload import MOST_DAYS, why_no_span
from planning.runs.models import MAX_SEED
from planning.solvers.routing.plan import Objective

from .even_spread import Spread
from .services import DEFAULT_SECONDS, MAX_SECONDS


class PlanningForm(forms.Form):
    advanced = ("seconds", "seed")

    day = forms.DateField(
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        help_text="Plans the open orders that are ready by the end of this day.",
    )
    until = forms.DateField(
        label="Until",
        required=False,
        widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
        help_text=f"The last day, for a plan of up to {MOST_DAYS} days. Blank: one day.",
    )
    objective = forms.ChoiceField(
        label="Aim for",
        choices=[(Objective.COST, "The lowest cost"), (Objective.VEHICLES, "The fewest vehicles")],
    )
    spread = forms.ChoiceField(
        label="Spread the work evenly",
        required=False,
        choices=[
            ("", "No"),
            (Spread.USED, "Among the vehicles used"),
            (Spread.ALL, "Among all free vehicles"),
        ],
        help_text="The plan shows what that costs.",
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

    def clean(self) -> None:
        day, until = self.cleaned_data.get("day"), self.cleaned_data.get("until")
        if day and (fault := why_no_span(day, until)):
            self.add_error("until", fault)
