from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.request import Request as ApiRequest
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from planning.carriers.api import EXTENSION, CarrierViewSet, file_export
from planning.network.models import Request

from . import following, invoicing, promises, reports, statements
from . import serializers as shapes
from .invoicing import Choice
from .models import Export
from .reports import Period


class AccountsViewSet(CarrierViewSet):
    filter_backends = ()
    unpriced_actions: tuple[str, ...] = ()

    @property
    def is_priced(self) -> bool:
        return self.action not in self.unpriced_actions

    def asked(self, shape: type[Any]) -> dict[str, Any]:
        return self.validated(shape, self.request.query_params.dict())

    def page(self, rows: Any, shape: type[Any]) -> Response:
        return self.get_paginated_response(shape(self.paginate_queryset(rows), many=True).data)


class RequestAccountViewSet(AccountsViewSet):
    serializer_class = shapes.RequestAccountSerializer
    unpriced_actions = ("retrieve",)

    def retrieve(self, request: ApiRequest, id: UUID) -> Response:
        """An order's price with its working, and its cost and CO₂e charge by charge."""
        return Response(self.get_serializer(statements.of(get_object_or_404(Request, pk=id))).data)

    @extend_schema(request=None)
    def price_again(self, request: ApiRequest, id: UUID) -> Response:
        """By the rates as they now stand, though it has been exported."""
        following.price_anew(Request.objects.filter(pk=get_object_or_404(Request, pk=id).whole.pk))
        return self.retrieve(request, id)


def _listing(asks: type[Any] | None, gives: type[Any]) -> Any:
    describe = extend_schema(parameters=[asks] if asks else [], responses=gives(many=True))
    return lambda method: describe(action(detail=False)(method))


class ReportViewSet(AccountsViewSet):
    unpriced_actions = "fleet", "promises", "emissions", "emissions_file"

    @_listing(shapes.GroupingSerializer, shapes.MarginSerializer)
    def margins(self, request: ApiRequest) -> Response:
        """By customer, lane, vehicle or week. The greatest loss first."""
        asked = self.asked(shapes.GroupingSerializer)
        return self.page(reports.margins(asked["by"], Period.of(**asked)), shapes.MarginSerializer)

    @_listing(shapes.GroupSerializer, shapes.OrderMarginSerializer)
    def orders(self, request: ApiRequest) -> Response:
        """The orders behind one row of the margins."""
        asked = self.asked(shapes.GroupSerializer)
        found = reports.orders(asked["by"], asked["name"], Period.of(**asked))
        return self.page(found, shapes.OrderMarginSerializer)

    @extend_schema(parameters=[shapes.PeriodSerializer], responses=shapes.FleetSerializer)
    @action(detail=False)
    def fleet(self, request: ApiRequest) -> Response:
        """Empty km, fill and hours of own vehicles, and what each means of transport cost."""
        period = Period.of(**self.asked(shapes.PeriodSerializer))
        return Response(shapes.FleetSerializer(reports.fleet(period)).data)

    @extend_schema(parameters=[shapes.PeriodSerializer], responses=shapes.PromisesSerializer)
    @action(detail=False)
    def promises(self, request: ApiRequest) -> Response:
        """Promised against achieved: door to door's chances, and the routes' expected times."""
        period = Period.of(**self.asked(shapes.PeriodSerializer))
        return Response(shapes.PromisesSerializer(promises.of(period)).data)

    @_listing(shapes.CustomerPeriodSerializer, shapes.EmittedSerializer)
    def emissions(self, request: ApiRequest) -> Response:
        """CO₂e by customer, of the orders that have ended."""
        asked = self.asked(shapes.CustomerPeriodSerializer)
        found = reports.emissions(Period.of(**asked), asked["customer"])
        return self.page(found, shapes.EmittedSerializer)

    @extend_schema(
        parameters=[shapes.CustomerPeriodSerializer, EXTENSION],
        responses={(200, "*/*"): OpenApiTypes.BINARY},
    )
    @action(detail=False, url_path="emissions/export/<slug:extension>")
    def emissions_file(self, request: ApiRequest, extension: str) -> HttpResponse:
        """CO₂e order by order."""
        asked = self.asked(shapes.CustomerPeriodSerializer)
        return reports.emissions_file(Period.of(**asked), asked["customer"], extension)


class InvoicingViewSet(AccountsViewSet):
    @_listing(shapes.CustomerPeriodSerializer, shapes.InvoiceLineSerializer)
    def due(self, request: ApiRequest) -> Response:
        """The lines that the next export would have."""
        choice = Choice(**self.asked(shapes.CustomerPeriodSerializer))
        return self.page(invoicing.lines_due(choice), shapes.InvoiceLineSerializer)

    @_listing(None, shapes.UnpricedSerializer)
    def unpriced(self, request: ApiRequest) -> Response:
        """The orders that state no revenue, and that no rate covers."""
        return self.page(invoicing.unpriced(), shapes.UnpricedSerializer)


class InvoiceExportViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, AccountsViewSet):
    serializer_class = shapes.InvoiceExportSerializer

    def get_queryset(self) -> QuerySet[Export]:
        return Export.objects.none() if self.is_describing else Export.objects.all()

    @extend_schema(request=shapes.CustomerPeriodSerializer, responses={201: serializer_class})
    def create(self, request: ApiRequest) -> Response:
        """Take the lines that are due. They will not come again."""
        choice = Choice(**self.validated(shapes.CustomerPeriodSerializer))
        done = invoicing.export(choice, self.membership.user)
        return Response(self.get_serializer(done).data, status.HTTP_201_CREATED)

    @file_export(detail=True)
    def export(self, request: ApiRequest, id: UUID, extension: str) -> HttpResponse:
        return invoicing.file_of(self.get_object(), extension, request)


router = SimpleRouter(use_regex_path=False)
router.register("reports", ReportViewSet, basename="reports")
router.register("invoicing", InvoicingViewSet, basename="invoicing")
router.register("invoicing/exports", InvoiceExportViewSet, basename="invoice-exports")
urlpatterns = [
    path(
        "requests/<uuid:id>/account/",
        RequestAccountViewSet.as_view({"get": "retrieve"}),
        name="request-account",
    ),
    path(
        "requests/<uuid:id>/price-again/",
        RequestAccountViewSet.as_view({"post": "price_again"}),
        name="request-price-again",
    ),
    *router.urls,
]
