from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from planning.carriers.api import CarrierViewSet, file_export
from planning.orders import reports
from planning.records.report_serializers import time_of

from . import (
    comparisons,
    listings,
    punctuality,
    serializers,
    stop_reports,
    subcontract_lists,
    upkeep,
    watching,
)
from .accuracy_views import AccuracyViewSet
from .models import Event, Order

CREATED = {201: serializers.BoardEventSerializer}


class BoardViewSet(CarrierViewSet):
    serializer_class = serializers.DaySerializer

    @extend_schema(parameters=[serializers.DateSerializer])
    def retrieve(self, request: Request) -> Response:
        """A day's vehicles and their stops, as they stand."""
        day = self.validated(serializers.DateSerializer, request.query_params)["day"]
        return Response(self.get_serializer(upkeep.day_as_it_stands(day)).data)

    @extend_schema(request=serializers.BoardSettingsSerializer)
    def partial_update(self, request: Request) -> Response:
        """Change settings. `is_live` switches the replanning on and off."""
        settings = self.validated(serializers.BoardSettingsSerializer)
        watching.configure(self.membership.user, **settings)
        return self.retrieve(request)

    @extend_schema(request=None)
    def replan(self, request: Request) -> Response:
        watching.replan_now()
        return self.retrieve(request)

    @extend_schema(request=serializers.StopEventSerializer, responses=CREATED)
    def stop_event(self, request: Request) -> Response:
        """Record an arrival or a completion. Answers 409 if it is repeated or cannot be true."""
        report = self.validated(serializers.StopEventSerializer)
        if report.pop("confirmed") is False:
            planned = reports.planned_for(
                stop_reports.request_named(report["reference"]), report["action"]
            )
            report["at"] = time_of(report | {"confirmed": False}, *planned)
        event = stop_reports.record_at_stop(**report)
        return Response(serializers.BoardEventSerializer(event).data, status.HTTP_201_CREATED)

    @extend_schema(request=serializers.TroubleSerializer, responses=CREATED)
    def trouble(self, request: Request) -> Response:
        """Record a delay, a breakdown or a repair."""
        event = stop_reports.record_trouble(**self.validated(serializers.TroubleSerializer))
        return Response(serializers.BoardEventSerializer(event).data, status.HTTP_201_CREATED)

    @extend_schema(request=None)
    def undo_trouble(self, request: Request, id: UUID) -> Response:
        """Take a vehicle's latest delay, breakdown or repair back."""
        stop_reports.undo_trouble(get_object_or_404(Event, pk=id))
        return self.retrieve(request)

    @extend_schema(
        parameters=[serializers.PeriodSerializer], responses=serializers.PunctualitySerializer
    )
    def punctuality(self, request: Request) -> Response:
        period = self.validated(serializers.PeriodSerializer, request.query_params)["days"]
        return Response(serializers.PunctualitySerializer(punctuality.report(period)).data)


class ReplayViewSet(CarrierViewSet):
    @extend_schema(
        request=serializers.WhatIfSerializer, responses={202: serializers.ReplaysSerializer}
    )
    def create(self, request: Request) -> Response:
        """Replay a day, with a run for each strategy and tariff level."""
        wish = self.validated(serializers.WhatIfSerializer)
        started = comparisons.start(self.membership.user, **wish)
        return Response(serializers.ReplaysSerializer(started).data, status.HTTP_202_ACCEPTED)


class OrderViewSet(mixins.ListModelMixin, CarrierViewSet):
    serializer_class = serializers.OrderSerializer
    filterset_class = listings.OrderFilter

    def get_queryset(self) -> QuerySet[Order]:
        return Order.objects.none() if self.is_describing else listings.orders()

    @extend_schema(parameters=[serializers.OrderListSerializer])
    @file_export(detail=False)
    def export(self, request: Request, extension: str) -> HttpResponse:
        firm = self.validated(serializers.OrderListSerializer, request.query_params)
        found = self.filter_queryset(self.get_queryset())
        return subcontract_lists.export(found, firm["subcontractor"], extension)


router = SimpleRouter(use_regex_path=False)
router.register("orders", OrderViewSet, basename="orders")
urlpatterns = [
    path(
        "board/", BoardViewSet.as_view({"get": "retrieve", "patch": "partial_update"}), name="board"
    ),
    path("board/replan/", BoardViewSet.as_view({"post": "replan"}), name="board-replan"),
    path("board/stop-events/", BoardViewSet.as_view({"post": "stop_event"}), name="board-stop"),
    path("board/trouble/", BoardViewSet.as_view({"post": "trouble"}), name="board-trouble"),
    path(
        "board/trouble/<uuid:id>/undo/",
        BoardViewSet.as_view({"post": "undo_trouble"}),
        name="board-undo",
    ),
    path("punctuality/", BoardViewSet.as_view({"get": "punctuality"}), name="punctuality"),
    path(
        "accuracy/",
        AccuracyViewSet.as_view({"get": "retrieve", "post": "correct"}),
        name="accuracy",
    ),
    path("runs/replays/", ReplayViewSet.as_view({"post": "create"}), name="replay"),
    *router.urls,
]
