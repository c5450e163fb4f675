"""The page's form for a corridor, with a row for each terminal."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.contrib.auth.models import User

from planning.carriers.errors import Refused
from planning.carriers.fields import DecimalField, FloatField
from planning.records.forms import LocationField
from planning.solvers.consolidation import problem
from planning.solvers.consolidation.problem import BadProblem

from . import corridors, fields
from .drafts import Call, Draft
from .inputs import Schedule
from .models import MAX_TRANSIT_HOURS, USUAL_DEPARTURE, USUAL_TRANSIT_HOURS, Corridor

WORKING_DAYS = [0, 1, 2, 3, 4]
PATTERN = "freights_per_day", "release_days", "window_days"
RATES = "fixed", "per_stop", "per_km"
BLANK_ROWS = 4


def price(label: str, **options: Any) -> forms.DecimalField:
    limits: dict[str, Any] = {"min_value": 0, "max_value": problem.MAX_AMOUNT}
    return DecimalField(label=label, decimal_places=2, **limits, **options)


def shares(label: str, initial: str, help_text: str) -> fields.SharesField:
    return fields.SharesField(label=label, initial=initial, help_text=help_text, required=False)


class TerminalForm(forms.Form):
    location = LocationField(label="Terminal", required=False)
    truck_price = price("Truck price", required=False)
    km = FloatField(label="km", min_value=0, max_value=problem.MAX_AMOUNT, required=False)
    share = FloatField(label="Share (%)", min_value=0, max_value=100, required=False)

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("location") and data.get("truck_price", 0) is None:
            self.add_error("truck_price", f"{data['location']} needs a truck price.")


class CorridorForm(forms.Form):
    name = forms.CharField(max_length=100)
    origin = LocationField()
    capacity = forms.IntegerField(
        label="Capacity (containers)", min_value=1, max_value=problem.MAX_FREIGHTS, initial=50
    )
    sailing_days = fields.WeekdaysField(initial=WORKING_DAYS)
    departs_at = forms.TimeField(
        label="Leaves at",
        initial=USUAL_DEPARTURE,
        widget=forms.TimeInput({"type": "time"}, "%H:%M"),
    )
    transit_hours = forms.IntegerField(
        label="Hours under way",
        min_value=0,
        max_value=MAX_TRANSIT_HOURS,
        initial=USUAL_TRANSIT_HOURS,
        help_text="Until the last terminal is reached.",
    )
    reserves_requests = forms.TypedChoiceField(
        label="Its containers",
        choices=[("yes", "Wait for this corridor"), ("no", "May go to any planner")],
        coerce=lambda answer: answer == "yes",
        empty_value=None,
        required=False,
        help_text="Orders from the origin to a terminal that name no planner.",
    )
    fixed = price("A trip", initial=0, required=False)
    per_stop = price("Each stop", initial=300, required=False)
    per_km = price(
        "Each km", initial=25, required=False, help_text="From the first stop to the last."
    )
    trip_costs = fields.TripCostsField(
        label="Or a price for every set of terminals",
        required=False,
        help_text="One line each, by code: “A + B: 900”. The table replaces the three rates.",
    )
    fit = forms.BooleanField(
        label="Fit these and the terminals' shares to my past orders", required=False
    )
    booking_days = fields.WeekdaysField(initial=WORKING_DAYS, required=False)
    freights_per_day = shares(
        "Containers booked a day",
        "20: 25%, 30: 50%, 40: 25%",
        "Each number with its share of days.",
    )
    release_days = shares("Days until ready", "0: 50%, 1: 50%", "From the booking.")
    window_days = shares("Days it can wait", "1: 30%, 2: 40%, 3: 30%", "Once it is ready.")

    def __init__(self, data: Any, corridor: Corridor) -> None:
        self.corridor = corridor
        draft = None if corridor._state.adding else corridors.draft_of(corridor)
        super().__init__(data, initial=_initial(draft) if draft else None)
        most = problem.MAX_TERMINALS
        rows = forms.formset_factory(
            TerminalForm, extra=BLANK_ROWS, max_num=most, absolute_max=most
        )
        calls = draft.terminals if draft else ()
        self.terminals = rows(data, initial=[_row(call) for call in calls], prefix="rows")

    def save(self, by: User) -> bool:
        """Whether the corridor was stored. If not, the form holds the errors."""
        if not all([self.is_valid(), self.terminals.is_valid()]):
            return False
        try:
            corridors.save(self.corridor, self._draft(), by)
        except BadProblem as error:
            self.add_error(error.part if error.part in self.fields else None, str(error))
        except Refused as refusal:
            self.add_error(None, str(refusal))
        return not self.errors

    def _draft(self) -> Draft:
        data, rows = self.cleaned_data, self.terminals.cleaned_data
        return Draft(
            **{name: data[name] for name in ("name", "origin", "capacity", "sailing_days")},
            schedule=Schedule(data["departs_at"], data["transit_hours"]),
            terminals=[_call(row) for row in rows if row.get("location")],
            trip_model=problem.TripModel(*(float(data[rate] or 0) for rate in RATES)),
            trip_costs=data["trip_costs"],
            reserves_requests=data["reserves_requests"],
            arrivals=None
            if data["fit"]
            else problem.Arrivals.of(*(data[part] for part in (*PATTERN, "booking_days"))),
        )


def with_more_rows(data: Any) -> Any:
    data, count = data.copy(), data.get("rows-TOTAL_FORMS", "")
    if count.isdecimal():
        data["rows-TOTAL_FORMS"] = min(int(count[:3]) + BLANK_ROWS, problem.MAX_TERMINALS)
    return data


def _initial(draft: Draft) -> dict[str, Any]:
    assert draft.arrivals
    return {
        **{name: getattr(draft, name) for name in ("name", "origin", "capacity", "sailing_days")},
        **asdict(draft.schedule),
        **{rate: fields.plain(getattr(draft.trip_model, rate)) for rate in RATES},
        **{part: fields.shares_text(getattr(draft.arrivals, part)) for part in PATTERN},
        "trip_costs": fields.trip_costs_text(draft.trip_costs),
        "booking_days": draft.arrivals.weekdays,
        "reserves_requests": "yes" if draft.reserves_requests else "no",
    }


def _call(row: dict[str, Any]) -> Call:
    share = row["share"] and fields.as_share(row["share"])
    return Call(row["location"], row["truck_price"], row["km"], share)


def _row(call: Call) -> dict[str, Any]:
    km, share = fields.plain(call.km or 0), fields.as_percent(call.share or 0)
    return {"location": call.location, "truck_price": call.truck_price, "km": km, "share": share}
