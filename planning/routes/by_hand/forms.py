from collections.abc import Callable, Mapping
from typing import Any

from django import forms

from planning.network.models import Request
from planning.records.forms import RecordForm
from planning.tables.errors import TableError
from planning.tables.sheet import Cell

from .draft import Draft, Fit

BEST = ("", "Where it fits best")
QUOTED = (
    *("origin", "destination", "ready", "pickup_until", "deliver_from", "due"),
    *("weight_kg", "volume_m3", "pallets", "loading_metres", "skills"),
    *("max_minutes_aboard", "goods_class", "not_with", "customer"),
)


class MoveForm(forms.Form):
    vehicle = forms.ChoiceField(required=False)
    pickup_at = forms.TypedChoiceField(label="Pickup", coerce=int, empty_value=None, required=False)
    delivery_at = forms.TypedChoiceField(
        label="Delivery", coerce=int, empty_value=None, required=False
    )
    pin = forms.BooleanField(label="Pin it there for every later plan", required=False)

    def __init__(self, data: Any, draft: Draft) -> None:
        super().__init__(data)
        route, rows = draft.routes.get(data.get("vehicle", "")), draft.workload.requests
        after = [
            (at, f"After stop {at}: {visit.action} of {rows[visit.request].reference}")
            for at, visit in enumerate(route.visits if route else (), 1)
        ]
        fields: dict[str, Any] = self.fields
        fields["vehicle"].choices = [("", "None"), *((name, name) for name in sorted(draft.routes))]
        for name in ("pickup_at", "delivery_at"):
            fields[name].choices = [BEST, (0, "Before all other stops"), *after]


class QuoteForm(RecordForm):
    def __init__(self, data: Any) -> None:
        super().__init__(data, Request())
        self.fields = {name: self.fields[name] for name in QUOTED}

    def answer(self, quote: Callable[[Mapping[str, Cell]], list[Fit]]) -> list[Fit] | None:
        """None until it is filled in rightly."""
        try:
            return quote(self.cells()) if self.is_valid() else None
        except TableError as error:
            for fault in error.faults:
                self.add_error(fault.column if fault.column in self.fields else None, fault.message)
            return None
