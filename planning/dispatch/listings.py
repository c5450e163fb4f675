from datetime import datetime

import django_filters
import django_tables2 as tables
from django.db.models import QuerySet
from django.utils.html import format_html

from planning.formats import moment
from planning.records.filters import Search, day_filter
from planning.records.listings import MoneyColumn, PlaceColumn

from .models import Order


def orders() -> QuerySet[Order]:
    return Order.objects.select_related("subcontractor", "request__origin", "request__destination")


class OrderFilter(django_filters.FilterSet):
    search = Search("request__reference", "subcontractor__name")
    day = day_filter("created_at", "Given on")


class AmendmentFilter(django_filters.FilterSet):
    day = django_filters.DateFilter()


class OrderListing(tables.Table):
    request = tables.Column(linkify=True, order_by="request__reference")
    subcontractor = tables.Column(order_by="subcontractor__name", default="Not named")
    origin = PlaceColumn("From", accessor="request__origin", order_by="request__origin__name")
    destination = PlaceColumn(
        "To", accessor="request__destination", order_by="request__destination__name"
    )
    price = MoneyColumn()
    created_at = tables.Column("Ordered", attrs={"td": {"class": "nowrap"}})
    state = tables.Column("Status", orderable=False)

    def render_created_at(self, value: datetime) -> str:
        return moment(value)

    def render_state(self, value: str) -> str:
        return format_html('<span class="badge {}">{}</span>', value, value.title())
