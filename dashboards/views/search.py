"""One box that finds an order, a customer, a location, a vehicle or a driver."""

from collections.abc import Callable
from typing import Any, NamedTuple
from urllib.parse import urlencode
from uuid import UUID

from django import forms
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request as ApiRequest
from rest_framework.response import Response

from planning.carriers.access import MemberRequest, requires
from planning.carriers.actors import current_actor
from planning.carriers.api import CarrierViewSet
from planning.carriers.models import Role
from planning.carriers.searching import LONGEST
from planning.formats import counted
from planning.network.models import Customer, Request
from planning.records.kinds import kind_named

MOST = 8


class Hit(NamedTuple):
    kind: str
    id: UUID | None  # A customer may be known only from its orders.
    name: str
    detail: str
    url: str


class Group(NamedTuple):
    title: str
    hits: list[Hit]
    more_url: str


def _of_order(order: Request) -> str:
    lane = f"{order.origin.label} to {order.destination.label}"
    return " · ".join(filter(None, (order.get_status_display(), order.customer, lane)))


def _list_of(table: str, text: str) -> str:
    return f"{reverse(f'{table}:list')}?{urlencode({'search': text})}"


def _records(table: str, text: str, describe: Callable[[Any], str]) -> Group:
    kind = kind_named(table)
    found = kind.filter({"search": text}, kind.model.with_places()).qs
    exact = list(kind.model.with_places().filter(**{kind.model.table.key: text}))
    records = list(dict.fromkeys([*exact, *found.order_by("-created_at")[: MOST + 1]]))
    hits = [Hit(table, r.pk, str(r), describe(r), r.get_absolute_url()) for r in records[:MOST]]
    return Group(kind.heading, hits, _list_of(table, text) if records[MOST:] else "")


def _customers(text: str) -> Group:
    named = Request.orders().filter(customer__mentions=text).order_by("customer")
    counts = dict(named.values_list("customer").annotate(Count("pk"))[: MOST + 1])
    hits = {
        name: Hit("customers", None, name, counted(count, "order"), _list_of("requests", name))
        for name, count in counts.items()
    }
    if current_actor().sees_prices:
        for each in kind_named("customers").filter({"search": text}, Customer.objects).qs[:MOST]:
            stored = Hit("customers", each.pk, each.name, each.account, each.get_absolute_url())
            hits[each.name] = hits.get(each.name, stored)._replace(id=each.pk)
    more = _list_of("requests", text) if len(hits) > MOST else ""
    return Group("customers", list(hits.values())[:MOST], more)


def find(text: str) -> list[Group]:
    groups = (
        _customers(text),
        _records("requests", text, _of_order),
        _records("locations", text, lambda p: " · ".join(filter(None, (p.name, str(p.address))))),
        _records("vehicles", text, lambda vehicle: f"From {vehicle.start.label}"),
        _records("drivers", text, lambda driver: driver.phone),
    )
    return [group for group in groups if group.hits]


class SearchForm(forms.Form):
    q = forms.CharField(max_length=LONGEST)


@requires(Role.VIEWER)
def search(request: MemberRequest) -> HttpResponse:
    form = SearchForm(request.GET)
    text = form.cleaned_data["q"] if form.is_valid() else ""
    groups = find(text) if text else []
    hits = [hit for group in groups for hit in group.hits]
    if len(hits) == 1 and hits[0].name.casefold() == text.casefold():
        return redirect(hits[0].url)
    return render(request, "dashboards/search.html", {"sought": text, "groups": groups})


class SoughtSerializer(serializers.Serializer[Any]):
    q = serializers.CharField(max_length=LONGEST)


class HitSerializer(serializers.Serializer[Hit]):
    kind = serializers.CharField(help_text="Its table, such as `requests`.")
    id = serializers.UUIDField(allow_null=True)
    name, detail = serializers.CharField(), serializers.CharField()
    url = serializers.CharField(help_text="The path of its page.")


class SearchViewSet(CarrierViewSet):
    """Up to eight each of customers, orders, locations, vehicles and drivers."""

    serializer_class, pagination_class, filter_backends = HitSerializer, None, ()

    @extend_schema(parameters=[SoughtSerializer])
    def list(self, request: ApiRequest) -> Response:
        text = self.validated(SoughtSerializer, request.query_params.dict())["q"]
        return Response([hit._asdict() for group in find(text) for hit in group.hits])
