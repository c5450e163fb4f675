from typing import Any

import django_filters
import django_tables2 as tables
from django.utils.html import format_html

from planning.formats import duration
from planning.records.filters import Search, day_filter
from planning.records.listings import MomentColumn, NumberColumn, PlaceColumn

from .models import Movement


class MovementFilter(django_filters.FilterSet):
    search = Search(
        "service", "origin__code", "origin__name", "destination__code", "destination__name"
    )
    day = day_filter("scheduled", "Leaves on")


class MovementListing(tables.Table):
    service = tables.Column(linkify=True)
    origin = PlaceColumn("From", order_by="origin__name")
    destination = PlaceColumn("To", order_by="destination__name")
    scheduled = MomentColumn("Scheduled", "origin")
    state = tables.Column(empty_values=(), order_by=("is_cancelled", "delay"))
    shipment_count = NumberColumn("Orders")
    booked_kg = NumberColumn("Booked (kg)")
    limit_kg = NumberColumn("Capacity (kg)", orderable=False)

    def render_state(self, record: Movement) -> Any:
        if record.is_cancelled:
            return format_html('<span class="badge failed">{}</span>', "Cancelled")
        words = "Arrived" if record.arrived_at else "Left" if record.departed_at else ""
        if record.lateness:
            return format_html(
                '{} <span class="badge open">{} late</span>', words, duration(record.lateness)
            )
        return words or "As scheduled"
