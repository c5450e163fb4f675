from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.text import slugify

from planning.carriers.downloads import download
from planning.carriers.scoping import current_carrier
from planning.network.models import Subcontractor

from . import sheets
from .models import Order


def export(orders: QuerySet[Order], subcontractor: UUID | None, extension: str) -> HttpResponse:
    """One subcontractor's list, or that of the requests given away at their own price."""
    firm = get_object_or_404(Subcontractor, pk=subcontractor) if subcontractor else None
    grids = sheets.of_orders(orders.filter(subcontractor=firm), current_carrier().zone)
    return download(slugify(f"orders {firm or ''}"), extension, grids)
