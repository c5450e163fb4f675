from collections.abc import Mapping
from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.text import slugify

from planning.carriers.downloads import download
from planning.carriers.scoping import current_carrier
from planning.network.models import Request, Subcontractor

from . import sheets
from .models import Order


def place(requests: QuerySet[Request], firm: str, prices: Mapping[str, Decimal], **_: Any) -> None:
    subcontractor, carrier = Subcontractor.objects.filter(name=firm).first(), current_carrier()
    Order.objects.bulk_create(
        Order(carrier=carrier, request=r, subcontractor=subcontractor, price=prices[r.reference])
        for r in requests
    )


def export(orders: QuerySet[Order], subcontractor: UUID | None, extension: str) -> HttpResponse:
    """One subcontractor's list, or that of the orders given away at their own price."""
    firm = get_object_or_404(Subcontractor, pk=subcontractor) if subcontractor else None
    grids = sheets.of_orders(orders.filter(subcontractor=firm), current_carrier().zone)
    return download(slugify(f"orders {firm or ''}"), extension, grids)
