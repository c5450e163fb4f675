"""One order's account, as its page and the API show it."""

from typing import Any

from planning.carriers.actors import current_actor
from planning.network.models import Account, Request

from . import wording
from .invoicing import shown_lines
from .models import Charge, InvoiceLine, Kind


def of(request: Request) -> dict[str, Any]:
    """Without the price for a leg, which has none, and for those who may see no prices."""
    account = Account.objects.filter(request=request).first() or Account()
    own = Charge.objects.filter(**{"request" if request.parent_id else "order": request})
    charges = list(own.exclude(kind=Kind.INCOME).order_by("day", "request__position", "created_at"))
    shown = {
        "cost": account.cost,
        "is_expected": account.is_expected,
        "co2e_kg": account.co2e_kg,
        "has_default": account.has_default,
        "charges": [charge for charge in charges if not charge.voided_at],
        "voided": [charge for charge in charges if charge.voided_at],
    }
    if request.parent_id or not current_actor().sees_prices:
        return shown
    return shown | {
        "charged": account.charged,
        "margin": account.margin,
        "working": wording.working(shown_lines(account, request.status)),
        "why_unpriced": wording.why_unpriced(request),
        "invoiced": list(
            InvoiceLine.objects.filter(order=request)
            .select_related("export")
            .order_by("created_at")
        ),
    }
