from typing import Any, ClassVar

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request as ApiRequest
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from planning.carriers.api import CarrierViewSet, file_export
from planning.runs.api import RunHeaderSerializer
from planning.tables.errors import TableError

from . import exporting, filters, follow_ups, importing, records, reports, schedules, serializers
from .kinds import KINDS
from .models import (
    Distance,
    Location,
    PastLeg,
    PastLoad,
    Record,
    Request,
    Service,
    Subcontractor,
    Trip,
    Vehicle,
)
from .report_serializers import FailureSerializer, FollowUpSerializer, time_of
from .uploads import services as uploads
from .uploads.report import report_on


class RecordViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, CarrierViewSet):
    model: ClassVar[type[Record]]

    def get_queryset(self) -> QuerySet[Any]:
        return self.model.objects.none() if self.is_describing else self.model.with_places()

    def create(self, request: ApiRequest) -> Response:
        return Response(self._save(self.model(), self._cells()), status.HTTP_201_CREATED)

    def update(self, request: ApiRequest, id: str) -> Response:
        record = self.get_object()
        return Response(self._save(record, dict.fromkeys(self.model.table.header) | self._cells()))

    def partial_update(self, request: ApiRequest, id: str) -> Response:
        return Response(self._save(self.get_object(), self._cells()))

    def destroy(self, request: ApiRequest, id: str) -> Response:
        records.delete(self.get_object())
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(
        request=serializers.UploadSerializer,
        responses={200: serializers.ImportSerializer, 202: RunHeaderSerializer},
    )
    @action(detail=False, methods=["post"], parser_classes=[MultiPartParser])
    def upload(self, request: ApiRequest) -> Response:
        """Import a file: every row, or none. A large one answers 202, with its run."""
        form, user = self.validated(serializers.UploadSerializer), self.membership.user
        kind = next(kind for kind in KINDS if kind.model is self.model)
        content = importing.content_of(form["file"])
        kept = uploads.keep(kind, form["file"].name, content, user, dict(form["read"]))
        report = uploads.process(kept, user, imports=not form["preview"])
        if report is None:
            return Response(RunHeaderSerializer(kept.run).data, status.HTTP_202_ACCEPTED)
        kept.delete()
        if report.faults:
            raise TableError(report.faults)
        return Response(serializers.ImportSerializer(report).data)

    @action(detail=False, methods=["post"], pagination_class=None, filter_backends=[])
    def bulk(self, request: ApiRequest) -> Response:
        """Create or update a list of records, by their keys: all of them, or none."""
        serializer: Any = self.get_serializer()
        preview = importing.preview_cells(self.model, serializer.lines(request.data))
        result = importing.store(preview, "the API", self.membership.user)
        return Response(serializers.ImportSerializer(report_on(result, is_imported=True)).data)

    @file_export(detail=False)
    def export(self, request: ApiRequest, extension: str) -> HttpResponse:
        return exporting.export(self.model, self.filter_queryset(self.get_queryset()), extension)

    def _cells(self) -> dict[str, Any]:
        serializer: Any = self.get_serializer()
        return dict(serializer.cells(self.request.data))

    def _save(self, record: Record, cells: dict[str, Any]) -> Any:
        saved, notes = records.save(record, cells)
        return self.get_serializer(saved).data | ({"notes": notes} if notes else {})


class LocationViewSet(RecordViewSet):
    model = Location
    serializer_class = serializers.LocationSerializer
    filterset_class = filters.LocationFilter


class VehicleViewSet(RecordViewSet):
    model = Vehicle
    serializer_class = serializers.VehicleSerializer
    filterset_class = filters.VehicleFilter


class SubcontractorViewSet(RecordViewSet):
    model = Subcontractor
    serializer_class = serializers.SubcontractorSerializer
    filterset_class = filters.SubcontractorFilter


class DistanceViewSet(RecordViewSet):
    model = Distance
    serializer_class = serializers.DistanceSerializer
    filterset_class = filters.DistanceFilter


class RequestViewSet(RecordViewSet):
    model = Request
    serializer_class = serializers.RequestSerializer
    filterset_class = filters.RequestFilter

    @extend_schema(request=serializers.StatusChangeSerializer)
    @action(detail=True, methods=["post"], url_path="status", url_name="status")
    def record_status(self, request: ApiRequest, id: str) -> Response:
        """Record a pickup (under_way), a delivery or a cancellation, or reopen."""
        record, report = self.get_object(), self.validated(serializers.StatusChangeSerializer)
        if report["confirmed"] is False:
            action = reports.ACTION_OF.get(report["status"])
            report["at"] = time_of(report, *reports.planned_for(record, action))
        reports.advance(record, report["status"], report.get("at"))
        return self.retrieve(request)

    @extend_schema(request=FailureSerializer)
    @action(detail=True, methods=["post"])
    def fail(self, request: ApiRequest, id: str) -> Response:
        """Record a failed pickup or delivery. Follow it with `retry` or `return`."""
        record, report = self.get_object(), self.validated(FailureSerializer)
        at = time_of(report, *reports.planned_for(record, report["action"]))
        reports.fail(record, report["action"], report["reason"], at, report["note"])
        return self.retrieve(request)

    @extend_schema(request=FollowUpSerializer)
    @action(detail=True, methods=["post"])
    def retry(self, request: ApiRequest, id: str) -> Response:
        """After a failed attempt: move the request's times to another day, and open it again."""
        follow_ups.try_again(self.get_object(), **self.validated(FollowUpSerializer))
        return self.retrieve(request)

    @extend_schema(request=FollowUpSerializer)
    @action(detail=True, methods=["post"], url_path="return", url_name="return")
    def send_back(self, request: ApiRequest, id: str) -> Response:
        """After a failed delivery: take the goods back. Their delivery then makes it `returned`."""
        follow_ups.send_back(self.get_object(), **self.validated(FollowUpSerializer))
        return self.retrieve(request)


class ServiceViewSet(RecordViewSet):
    model = Service
    serializer_class = serializers.ServiceSerializer
    filterset_class = filters.ServiceFilter

    @extend_schema(responses=serializers.NetworkSerializer(many=True))
    @action(detail=False, pagination_class=None, filter_backends=[])
    def networks(self, request: ApiRequest) -> Response:
        return Response(serializers.NetworkSerializer(schedules.networks(), many=True).data)

    @extend_schema(request=serializers.NetworkSerializer, responses={204: None})
    @action(detail=False, methods=["post"], url_path="networks/delete")
    def delete_network(self, request: ApiRequest) -> Response:
        """Delete every service of a network."""
        schedules.delete_network(
            self.validated(serializers.NetworkSerializer)["network"], self.membership.user
        )
        return Response(status=status.HTTP_204_NO_CONTENT)


class TripViewSet(RecordViewSet):
    model = Trip
    serializer_class = serializers.TripSerializer
    filterset_class = filters.TripFilter


class PastLegViewSet(RecordViewSet):
    model = PastLeg
    serializer_class = serializers.PastLegSerializer
    filterset_class = filters.PastLegFilter


class PastLoadViewSet(RecordViewSet):
    model = PastLoad
    serializer_class = serializers.PastLoadSerializer
    filterset_class = filters.TripFilter


router = SimpleRouter(use_regex_path=False)
for viewset in RecordViewSet.__subclasses__():
    many = viewset.serializer_class(many=True)  # type: ignore[misc]
    extend_schema_view(bulk=extend_schema(request=many, responses=serializers.ImportSerializer))(
        viewset
    )
    router.register(viewset.model.table.name, viewset, basename=viewset.model.table.name)
urlpatterns = router.urls
