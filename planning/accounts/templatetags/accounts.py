"""For pages of the apps below this one, which know nothing of it."""

from typing import Any

from django import template

from planning.accounts import sales, statements
from planning.network.models import Request, Vehicle
from planning.routes.by_hand.draft import Fit
from planning.routes.by_hand.forms import QuoteForm
from planning.routes.by_hand.quoting import quoted_row
from planning.tables.vehicles import states_no_cost

register = template.Library()


@register.inclusion_tag("accounts/card.html", takes_context=True)
def account_card(context: template.Context, record: Request) -> dict[str, Any]:
    return {"request": context["request"], "record": record, **statements.of(record)}


@register.inclusion_tag("accounts/quoted.html", takes_context=True)
def quoted_price(context: template.Context, form: QuoteForm, fits: list[Fit]) -> dict[str, Any]:
    price = sales.quote(quoted_row(form.cells()))
    added = fits[0].added_cost if fits and not fits[0].route.faults else None
    gain = None
    if price and price["amount"] is not None and added is not None:
        vehicle = Vehicle.objects.filter(name=fits[0].route.vehicle).first()
        gain = None if vehicle is None or states_no_cost(vehicle) else price["amount"] - added
    return {"price": price, "gain": gain, "currency": context["currency"]}
