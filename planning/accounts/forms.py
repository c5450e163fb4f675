from datetime import date
from typing import Any

from django import forms

from .reports import By


def _day(label: str) -> forms.DateField:
    return forms.DateField(label=label, required=False, widget=forms.DateInput({"type": "date"}))


class PeriodForm(forms.Form):
    since, until = _day("From"), _day("Until")

    def clean(self) -> None:
        since, until = (self.cleaned_data.get(name) for name in ("since", "until"))
        if since and until and until < since:
            self.add_error("until", "The period ends before it begins.")


class CustomerForm(PeriodForm):
    customer = forms.CharField(required=False, strip=False)

    def clean_customer(self) -> str | None:
        """A blank one stands for the orders that name no customer, and none for all."""
        return self.cleaned_data["customer"] if "customer" in self.data else None


class GroupForm(PeriodForm):
    by = forms.ChoiceField(choices=By, required=False)
    name = forms.CharField(required=False, strip=False)

    def clean_by(self) -> str:
        return self.cleaned_data["by"] or By.CUSTOMER.value

    def clean_name(self) -> Any:
        name = self.cleaned_data["name"]
        if self.cleaned_data.get("by") != By.WEEK:
            return name
        return forms.DateField().clean(name) if name else date.min
