from calendar import day_abbr
from collections import Counter
from typing import Any

from django import forms

from planning.carriers.fields import DecimalField, FloatField, styled
from planning.fleet import availability
from planning.network.editing import places_of

from . import standing_rounds
from .carrier import offering
from .carrier.bidding import MAX_PRICE
from .models import METHODS, Coalition, Mode, OwnOffer, Partner, Round, StandingRound
from .services import DEFAULT_SECONDS, MAX_SECONDS

MAX_MARGIN_PERCENT = 100


def price_field(**options: Any) -> forms.DecimalField:
    return DecimalField(
        min_value=0, max_value=MAX_PRICE, decimal_places=2, required=False, **options
    )


def deadline_field(label: str, **options: Any) -> forms.DateTimeField:
    widget = forms.DateTimeInput({"type": "datetime-local"}, "%Y-%m-%dT%H:%M")
    return forms.DateTimeField(label=label, widget=widget, **options)


class CoalitionForm(forms.ModelForm[Coalition]):
    class Meta:
        model = Coalition
        fields = ("name", "sharing_rule", "is_at_cost")
        help_texts = {
            "sharing_rule": "Partners agree to it by joining. It cannot be changed later.",
            "is_at_cost": "Nobody can then gain by a margin or a low transfer price, or "
            "bid from their own machine.",
        }


class RoundForm(forms.Form):
    advanced = ("method", "seconds")

    day = forms.DateField(
        label="Planning day", widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )
    offering_ends = deadline_field(
        "Offers until", help_text="A phase ends sooner when all are ready."
    )
    bidding_ends = deadline_field("Bids until")
    confirmation_ends = deadline_field("Confirm until")
    method = forms.ChoiceField(choices=METHODS)
    seconds = forms.IntegerField(
        label="Search for the award (seconds)",
        min_value=1,
        max_value=MAX_SECONDS,
        initial=DEFAULT_SECONDS,
    )


class TermsForm(forms.Form):
    mode = forms.ChoiceField(
        label="How will you bid?",
        choices=[choice for choice in Mode.choices if choice[0] != Mode.REMOTE],
        help_text="You can add bids by hand either way.",
    )
    margin_percent = FloatField(
        label="Margin on automatic bids (%)",
        min_value=0,
        max_value=MAX_MARGIN_PERCENT,
        initial=0,
        help_text="A margin wins you less work, and shrinks the saving.",
    )
    transfer_price = price_field(
        help_text="The most you would pay to have it all done. Blank: your cost alone."
    )


class SelectionForm(forms.Form):
    """The orders and vehicles to put in: those still free, and those in the present offer."""

    references = forms.MultipleChoiceField(required=False)

    def __init__(self, data: Any, round: Round, offer: OwnOffer | None) -> None:
        super().__init__(data)
        offered = offer.workload if offer else None
        self.requests = list(offering.choosable(round))
        self.fields["references"].choices = [(r.reference, r.reference) for r in self.requests]  # type: ignore[attr-defined]
        self.initial["references"] = [
            row.reference for row in (offered.requests if offered else self.requests)
        ]
        put_in = Counter(
            s.vehicle.name for s in (offered.shifts if offered else ()) for _ in s.numbers
        )
        free = Counter(
            s.vehicle.name
            for s in availability.free_shifts(round.day, places_of(), round.pk)
            for _ in s.numbers
        )
        self.vehicles = {f"vehicle-{name}": name for name in free}
        for key, name in self.vehicles.items():
            self.fields[key] = forms.IntegerField(
                label=name,
                min_value=0,
                max_value=free[name],
                initial=(put_in if offered else free)[name],
                help_text=f"of {free[name]} free",
                widget=forms.NumberInput({"id": f"vehicle-{len(self.fields)}"}),
            )

    def vehicle_fields(self) -> list[forms.BoundField]:
        return [self[key] for key in self.vehicles]

    def vehicle_counts(self) -> dict[str, int]:
        return {name: self.cleaned_data[key] for key, name in self.vehicles.items()}


class PriceForm(forms.Form):
    price = price_field(label="Your price", help_text="Blank: your own cost.")


def day_field(label: str) -> forms.DateField:
    return forms.DateField(label=label, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"))


class RulesForm(forms.ModelForm[Partner]):
    keeps_customers = forms.CharField(
        label="Customers whose orders you never offer",
        required=False,
        max_length=10_000,
        widget=forms.Textarea({"rows": 3}),
        help_text="One on each line. You can still choose such an order by hand.",
    )
    refuses = forms.MultipleChoiceField(
        label="Partners that you will not work with",
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text="Neither wins the other's orders. They see which lots are closed to them.",
    )

    class Meta:
        model = Partner
        formfield_callback = styled
        fields = (
            "offers",
            "keeps_customers",
            "refuses",
            "least_gain",
            "hides_totals",
            "allows_trials",
        )
        help_texts = {
            "offers": "For the suggested offer and the autopilot.",
            "least_gain": "For less, only your own click confirms an award.",
            "hides_totals": "From the exact saving, your partner can work out your transfer price.",
            "allows_trials": "The agent then replays your past days. Partners see nothing of them.",
        }

    def __init__(self, data: Any, own: Partner) -> None:
        super().__init__(
            data, instance=own, initial={"keeps_customers": "\n".join(own.keeps_customers)}
        )
        others = own.coalition.partners.exclude(pk=own.pk).select_related("carrier")
        self.fields["refuses"].choices = [(str(p.carrier_id), str(p)) for p in others]  # type: ignore[attr-defined]

    def clean_keeps_customers(self) -> list[str]:
        return list(filter(None, map(str.strip, self.cleaned_data["keeps_customers"].splitlines())))


class StandingForm(forms.ModelForm[StandingRound]):
    weekdays = forms.MultipleChoiceField(
        label="Working days",
        choices=[(str(number), name) for number, name in enumerate(day_abbr, 1)],
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = StandingRound
        fields = (*standing_rounds.TIMES, "weekdays")
        widgets = dict.fromkeys(standing_rounds.TIMES, forms.TimeInput({"type": "time"}, "%H:%M"))

    def __init__(self, data: Any, present: StandingRound) -> None:
        super().__init__(data, instance=present, initial={"weekdays": list(present.weekdays)})

    def clean_weekdays(self) -> str:
        return "".join(sorted(set(self.cleaned_data["weekdays"])))


class TrialForm(forms.Form):
    since, until = day_field("From"), day_field("Until")


class MonthForm(forms.Form):
    month = forms.DateField(input_formats=["%Y-%m"], required=False)


class JobForm(forms.Form):
    coalition: Any = forms.ModelChoiceField(None, empty_label=None)
    most = DecimalField(
        label="The most that you would pay",
        min_value=0,
        max_value=MAX_PRICE,
        decimal_places=2,
        help_text="No partner learns it. The lowest bid wins, at its own price.",
    )
    until = deadline_field("Bids until")

    def __init__(self, data: Any, **options: Any) -> None:
        super().__init__(data, **options)
        self.fields["coalition"].queryset = Coalition.joined()  # type: ignore[attr-defined]


class JobBidForm(forms.Form):
    price = DecimalField(label="Your price", min_value=0, max_value=MAX_PRICE, decimal_places=2)
