"""Searching and filtering lists, on pages and in the API alike."""

from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from planning.tables.timetable import MODES

from .models import Status
from .problems import PROBLEMS, is_overdue


class Search(django_filters.CharFilter):
    def __init__(self, *fields: str) -> None:
        super().__init__(label="Search", widget=forms.SearchInput)
        self.searched = fields

    def filter(self, records: QuerySet[Any], text: str) -> QuerySet[Any]:
        matches = [(f"{field}__icontains", text) for field in self.searched]
        return records.filter(Q(*matches, _connector=Q.OR)) if text else records


def day_filter(field: str, label: str) -> django_filters.DateFilter:
    widget = forms.DateInput({"type": "date"})
    return django_filters.DateFilter(field, "date", label=label, widget=widget)


class LocationFilter(django_filters.FilterSet):
    search = Search("code", "name")


class SubcontractorFilter(django_filters.FilterSet):
    search = Search("name")


class DistanceFilter(django_filters.FilterSet):
    search = Search("origin__code", "origin__name", "destination__code", "destination__name")


class VehicleFilter(django_filters.FilterSet):
    search = Search("name", "start__code", "start__name")


class RequestFilter(django_filters.FilterSet):
    search = Search(
        *("reference", "customer"),
        *("origin__code", "origin__name", "destination__code", "destination__name"),
    )
    status = django_filters.ChoiceFilter(choices=Status.choices, label="Status", empty_label="Any")
    due_on = day_filter("due", "Due on")
    problem = django_filters.ChoiceFilter(
        choices=[(key, problem.label) for key, problem in PROBLEMS.items()],
        method="only_with",
        label="Needs attention",
        empty_label="Any",
    )
    overdue = django_filters.BooleanFilter(
        method="only_overdue", label="Overdue", widget=forms.CheckboxInput
    )

    def only_overdue(self, requests: QuerySet[Any], name: str, wanted: bool) -> QuerySet[Any]:
        return requests.filter(is_overdue()) if wanted else requests

    def only_with(self, requests: QuerySet[Any], name: str, key: str) -> QuerySet[Any]:
        return requests.filter(PROBLEMS[key].condition())


class TripFilter(django_filters.FilterSet):
    search = Search(
        "service", "origin__code", "origin__name", "destination__code", "destination__name"
    )


class ServiceFilter(TripFilter):
    network = django_filters.CharFilter(label="Network")
    mode = django_filters.ChoiceFilter(
        choices=[(m, m) for m in MODES], label="Mode", empty_label="Any"
    )


class PastLegFilter(django_filters.FilterSet):
    search = Search("reference", "service", "origin__code", "destination__code")
