from datetime import datetime

import django_filters
import django_tables2 as tables
from django import forms
from django.utils.html import format_html

from planning.formats import moment

from .models import Run, Status


class RunFilter(django_filters.FilterSet):
    search = django_filters.CharFilter(
        "title", "mentions", label="Search", widget=forms.SearchInput
    )
    status = django_filters.ChoiceFilter(
        choices=Status.choices, label="Ended as", empty_label="Any"
    )


class RunListing(tables.Table):
    title = tables.Column("Run", linkify=True)
    state = tables.Column(order_by=("accepted_at", "status"))
    summary = tables.Column("Result", orderable=False)
    started_by = tables.Column()
    created_at = tables.Column("Started", attrs={"td": {"class": "nowrap"}})

    def render_state(self, record: Run) -> str:
        return format_html(
            '<span class="badge {}">{}</span>', record.state, record.state.capitalize()
        )

    def render_created_at(self, value: datetime) -> str:
        return moment(value)
