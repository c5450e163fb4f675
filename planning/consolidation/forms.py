from django import forms

from planning.solvers.consolidation.problem import Method

from .policies import MAX_ITERATIONS
from .results import Way

METHODS = [
    (Method.LEARNED.value, "Simulation, for any corridor"),
    (Method.EXACT.value, "Exact, for small corridors"),
    (Method.PAPER.value, "As published by Pérez Rivera and Mes"),
]


class DayForm(forms.Form):
    day = forms.DateField(widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))


class TrainingForm(forms.Form):
    advanced = ("method", "iterations", "with_paper")

    method = forms.ChoiceField(choices=METHODS, required=False)
    iterations = forms.IntegerField(
        label="Rounds of practice",
        min_value=1,
        max_value=MAX_ITERATIONS,
        required=False,
        help_text="Blank: the method's usual number.",
    )
    with_paper = forms.BooleanField(label="Compare with the published method too", required=False)

    def clean_method(self) -> Method:
        return Method(self.cleaned_data["method"] or Method.LEARNED)


class FitForm(forms.Form):
    file = forms.FileField(
        label="CSV or XLSX file",
        max_length=255,
        required=False,
        help_text="With the columns of orders. It is only read, and none of them is imported.",
        widget=forms.FileInput({"accept": ".csv,.tsv,.txt,.xlsx"}),
    )


class MoveForm(forms.Form):
    reference = forms.CharField(max_length=100, strip=False)
    way = forms.TypedChoiceField(choices=[(way.value, way.value) for way in Way], coerce=Way)
