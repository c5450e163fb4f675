"""Searching and filtering lists, on pages and in the API alike."""

from typing import Any

import django_filters
from django import forms
from django.db.models import Q, QuerySet

from planning.network.models import Location, Status
from planning.orders.problems import PROBLEMS, is_overdue
from planning.tables.timetable import MODES

ENDS = ("origin", "destination")
OF_PLACES = ("code", "name", "street", "postcode", "town")
OF_GOODS = (
    *("customer", "customer_reference", "service_level", "un_number", "contact", "phone"),
    *("pickup_contact", "pickup_phone", "instructions", "extras"),
)


class Search(django_filters.CharFilter):
    def __init__(self, *fields: str, places: tuple[str, ...] = ()) -> None:
        super().__init__(label="Search", widget=forms.SearchInput)
        self.searched, self.places = fields, places

    def filter(self, records: QuerySet[Any], text: str) -> QuerySet[Any]:
        if not text:
            return records
        found = Location.objects.filter(_mention(OF_PLACES, text)).values("pk")
        at_places = Q(*((f"{name}__in", found) for name in self.places), _connector=Q.OR)
        return records.filter(_mention(self.searched, text) | at_places)


def _mention(fields: tuple[str, ...], text: str) -> Q:
    return Q(*((f"{field}__mentions", text) for field in fields), _connector=Q.OR)


def day_filter(field: str, label: str) -> django_filters.DateFilter:
    widget = forms.DateInput({"type": "date"})
    return django_filters.DateFilter(field, "date", label=label, widget=widget)


class LocationFilter(django_filters.FilterSet):
    search = Search(
        "code", "name", "street", "postcode", "town", "contact", "phone", "notes", "extras"
    )
    approximate = django_filters.BooleanFilter(
        method="only_approximate", label="Approximate position", widget=forms.CheckboxInput
    )

    def only_approximate(self, places: QuerySet[Any], name: str, wanted: bool) -> QuerySet[Any]:
        return places.filter(approximate=True) if wanted else places


class SubcontractorFilter(django_filters.FilterSet):
    search = Search("name")


class DriverFilter(django_filters.FilterSet):
    search = Search("name", "phone", "qualifications", "usual_vehicle", "extras", places=("depot",))


class CustomerFilter(django_filters.FilterSet):
    search = Search("name", "account", "card", "extras")


class RateFilter(django_filters.FilterSet):
    search = Search("card", "zone", "postcodes", "origin_postcodes", "country")


class SurchargeFilter(django_filters.FilterSet):
    search = Search("name", "card")


class HubFilter(django_filters.FilterSet):
    search = Search(places=("location",))


class DistanceFilter(django_filters.FilterSet):
    search = Search(places=ENDS)


class VehicleFilter(django_filters.FilterSet):
    search = Search("name", "vehicle_type", "driver", "extras", places=("start",))


class RequestFilter(django_filters.FilterSet):
    search = Search("reference", *OF_GOODS, places=ENDS)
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
    legs = django_filters.BooleanFilter(
        method=lambda requests, name, wanted: requests,
        label="With legs",
        widget=forms.CheckboxInput,
    )

    def filter_queryset(self, requests: QuerySet[Any]) -> QuerySet[Any]:
        """Legs are listed only when they are asked for, be it by a problem or by a reference."""
        asked = self.form.cleaned_data
        has_legs = asked.get("legs") or asked.get("problem") or "/" in (asked.get("search") or "")
        found: QuerySet[Any] = super().filter_queryset(requests)
        return found if has_legs else found.filter(parent=None)

    def only_overdue(self, requests: QuerySet[Any], name: str, wanted: bool) -> QuerySet[Any]:
        return requests.filter(is_overdue()) if wanted else requests

    def only_with(self, requests: QuerySet[Any], name: str, key: str) -> QuerySet[Any]:
        return PROBLEMS[key].among(requests)


class TripFilter(django_filters.FilterSet):
    search = Search("service", places=ENDS)


class ServiceFilter(TripFilter):
    network = django_filters.CharFilter(label="Network")
    mode = django_filters.ChoiceFilter(
        choices=[(m, m) for m in MODES], label="Mode", empty_label="Any"
    )


class PastLegFilter(django_filters.FilterSet):
    search = Search("reference", "service", places=ENDS)


class StandingOrderFilter(django_filters.FilterSet):
    search = Search("name", *OF_GOODS, places=ENDS)


class HolidayFilter(django_filters.FilterSet):
    search = Search("name")
