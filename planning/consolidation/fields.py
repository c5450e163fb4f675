"""Form fields for weekdays, shares and a table of trip costs."""

import re
from calendar import day_abbr
from collections.abc import Iterable
from typing import Any

from django import forms

from planning.solvers.consolidation.problem import BadProblem, Shares, TripCost
from planning.tables.errors import quoted

AMOUNT = r"(\d{1,12}(?:\.\d+)?)"


class WeekdaysField(forms.TypedMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def __init__(self, **options: Any) -> None:
        options["template_name"] = "consolidation/weekdays.html"
        super().__init__(choices=list(enumerate(day_abbr)), coerce=int, **options)


class SharesField(forms.CharField):
    """Reads “0: 30%, 1: 70%”. A number alone has all the share."""

    def clean(self, value: Any) -> dict[int, float]:
        text, shares = super().clean(value), {}
        if re.fullmatch(r"\d{1,9}", text):
            return {int(text): 1.0}
        for part in filter(None, map(str.strip, re.split("[,;]", text))):
            if not (match := re.fullmatch(rf"(\d{{1,9}})\s*:\s*{AMOUNT}\s*%?", part)):
                raise forms.ValidationError(f"{quoted(part)} is not like “2: 12.5%”.")
            if int(match[1]) in shares:
                raise forms.ValidationError(f"{match[1]} is there twice.")
            shares[int(match[1])] = as_share(float(match[2]))
        return shares


class TripCostsField(forms.CharField):
    """Reads a line such as “A + B: 900” for each set of terminals."""

    widget = forms.Textarea({"rows": 4})

    def clean(self, value: Any) -> list[TripCost]:
        trips = []
        for line in filter(None, map(str.strip, super().clean(value).splitlines())):
            if not (match := re.fullmatch(rf"(.+):\s*{AMOUNT}", line)):
                raise forms.ValidationError(f"{quoted(line)} is not like “A + B: 900”.")
            codes = re.split(r"\s\+\s" if " + " in line else r"\+", match[1])
            try:
                trips.append(TripCost(tuple(map(str.strip, codes)), float(match[2])))
            except BadProblem as error:
                raise forms.ValidationError(str(error)) from error
        return trips


# Both round, so that saving an unchanged form leaves the policy fresh.
def as_share(percent: float) -> float:
    return round(percent / 100, 12)


def as_percent(share: float) -> str:
    return plain(100 * share)


def plain(amount: float) -> str:
    return f"{amount:.10f}".rstrip("0").rstrip(".") if amount % 1 else f"{amount:.0f}"


def shares_text(shares: Shares) -> str:
    return ", ".join(f"{number}: {as_percent(share)}%" for number, share in shares)


def trip_costs_text(trips: Iterable[TripCost]) -> str:
    return "\n".join(f"{' + '.join(trip.destinations)}: {trip.cost:.2f}" for trip in trips)
