from typing import Any

import msgspec
from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from planning.carriers.api import CarrierViewSet, file_export
from planning.carriers.downloads import download
from planning.records.report_serializers import (
    ReportSerializer,
    VoyageCorrectionSerializer,
    time_of,
)
from planning.runs.api import RunSerializer
from planning.scheduled import movements, space
from planning.scheduled.voyages import End

from . import rolling, serializers, services, sheets
from .inputs import Options
from .listings import MovementFilter
from .models import Movement, Rolling


class BatchViewSet(CarrierViewSet):
    @extend_schema(request=serializers.ExpressBatchSerializer, responses={202: RunSerializer})
    def create(self, request: Request) -> Response:
        """Route a batch of open orders over the timetable. Poll the run until it has ended."""
        wish = self.validated(serializers.ExpressBatchSerializer)
        until, seed = wish.pop("until", None), wish.pop("seed")
        run = services.start_batch(
            self.membership.user, msgspec.convert(wish, Options), until, seed
        )
        return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED)


class RollingViewSet(CarrierViewSet):
    serializer_class = serializers.RollingSerializer

    @extend_schema(responses={200: serializers.RollingSerializer, 204: None})
    def retrieve(self, request: Request) -> Response:
        current = Rolling.objects.first()
        return (
            Response(self.get_serializer(current).data)
            if current
            else Response(status=status.HTTP_204_NO_CONTENT)
        )

    def update(self, request: Request) -> Response:
        """Start batches by the clock, with the settings of the latest one."""
        rolling.switch_on(self.membership.user, **self.validated(self.serializer_class))
        return self.retrieve(request)

    def destroy(self, request: Request) -> Response:
        rolling.switch_off(self.membership.user)
        return self.retrieve(request)


class MovementViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, CarrierViewSet):
    serializer_class = serializers.MovementSerializer
    filterset_class = MovementFilter

    def get_queryset(self) -> QuerySet[Movement]:
        return Movement.objects.none() if self.is_describing else Movement.with_loads()

    def create(self, request: Request) -> Response:
        """Find a departure of the timetable that has no bookings yet, so as to disrupt it."""
        movement = space.movement_of(**self.validated(self.serializer_class))
        return Response(
            self.get_serializer(self.get_queryset().get(pk=movement.pk)).data,
            status.HTTP_201_CREATED,
        )

    @extend_schema(request=serializers.DisruptionSerializer, responses=serializers.ReplanSerializer)
    @action(detail=True, methods=["post"])
    def disrupt(self, request: Request, id: str) -> Response:
        movement, change = self.get_object(), self.validated(serializers.DisruptionSerializer)
        run = movements.disrupt(movement, self.membership.user, **change)
        return Response({"run": run and run.pk})

    @extend_schema(request=ReportSerializer, responses=serializers.ReplanSerializer)
    @action(detail=True, methods=["post"])
    def departed(self, request: Request, id: str) -> Response:
        """For all that is aboard. An order's first departure is its pickup."""
        return self._report(End.DEPARTURE, self.validated(ReportSerializer))

    @extend_schema(request=ReportSerializer, responses=serializers.ReplanSerializer)
    @action(detail=True, methods=["post"])
    def arrived(self, request: Request, id: str) -> Response:
        """For all that is aboard. An express order's last arrival is its delivery."""
        return self._report(End.ARRIVAL, self.validated(ReportSerializer))

    @extend_schema(request=VoyageCorrectionSerializer, responses=serializers.ReplanSerializer)
    @action(detail=True, methods=["post"])
    def correct(self, request: Request, id: str) -> Response:
        """Give the departure or the arrival another time, or undo it, for all that was aboard."""
        movement, wish = self.get_object(), self.validated(VoyageCorrectionSerializer)
        end = End(wish["end"])
        at = wish["at"] and time_of(wish, *movements.planned_for(movement, end))
        run = movements.correct(movement, end, at)
        return Response({"run": run and run.pk})

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def reinstate(self, request: Request, id: str) -> Response:
        """Take a cancellation back."""
        movements.reinstate(self.get_object(), self.membership.user)
        return self.retrieve(request)

    def _report(self, end: End, report: dict[str, Any]) -> Response:
        movement = self.get_object()
        at = time_of(report, *movements.planned_for(movement, end))
        run = movements.REPORT[end](movement, at, report["confirmed"])
        return Response({"run": run and run.pk})

    @file_export(detail=True)
    def export(self, request: Request, id: str, extension: str) -> HttpResponse:
        movement = self.get_object()
        return download(sheets.manifest_name(movement), extension, sheets.manifest(movement))


router = SimpleRouter(use_regex_path=False)
router.register("movements", MovementViewSet, basename="movements")
urlpatterns = [
    path("runs/express/", BatchViewSet.as_view({"post": "create"}), name="plan-express"),
    path(
        "rolling/",
        RollingViewSet.as_view({"get": "retrieve", "put": "update", "delete": "destroy"}),
        name="rolling",
    ),
    *router.urls,
]
