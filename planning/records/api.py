from collections.abc import Sequence
from typing import Any, ClassVar, cast

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.exceptions import PermissionDenied
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request as ApiRequest
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from planning.carriers.access import NO_PRICES
from planning.carriers.api import CarrierViewSet, file_export
from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.network import editing
from planning.network.models import (
    Customer,
    Distance,
    Driver,
    Holiday,
    Hub,
    Import,
    Location,
    PastLeg,
    PastLoad,
    Rate,
    Record,
    Request,
    Service,
    StandingOrder,
    Subcontractor,
    Surcharge,
    Trip,
    Vehicle,
)
from planning.orders import follow_ups, reports, splitting
from planning.runs.api import RunHeaderSerializer
from planning.scheduled import timetables
from planning.tables.errors import TableError
from planning.tables.inquiry import NEW_PLACES
from planning.tables.positioning import NEARBY
from planning.tables.table import EXTRAS
from planning.uploads import importing, undoing
from planning.uploads import services as uploads
from planning.uploads.preview import report_on

from . import exporting, filters, selections, serializers
from .kinds import KINDS, kind_named
from .report_serializers import FailureSerializer, FollowUpSerializer, time_of


class RecordViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, CarrierViewSet):
    model: ClassVar[type[Record]]

    @property
    def is_priced(self) -> bool:
        return self.model.table.is_priced

    def get_queryset(self) -> QuerySet[Any]:
        if self.is_describing:
            return self.model.objects.none()
        found: Any = self.model.with_places()
        return cast(
            QuerySet[Any], found.select_related("account") if self.model is Request else found
        )

    def create(self, request: ApiRequest) -> Response:
        return self._save(self.model(), self._cells(), status.HTTP_201_CREATED)

    def retrieve(self, request: ApiRequest, *args: Any, **kwargs: Any) -> Response:
        return self._reply(self.get_object())

    def update(self, request: ApiRequest, id: str) -> Response:
        """Columns that are left out become blank, except those that only describe the record."""
        record, cells = self.get_object(), self._cells()
        if EXTRAS.name in cells:
            entries = dict.fromkeys(record.extras) | EXTRAS.entries(cells[EXTRAS.name])
            cells[EXTRAS.name] = EXTRAS.cell(entries)
        cleared = (name for name in self.model.table.planned_on if name not in record.withheld())
        return self._save(record, dict.fromkeys(cleared) | cells)

    def partial_update(self, request: ApiRequest, id: str) -> Response:
        return self._save(self.get_object(), self._cells())

    def destroy(self, request: ApiRequest, id: str) -> Response:
        with exclusive():
            self._require_version(record := self.get_object())
            editing.delete(record)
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
        preview = importing.preview_cells(
            self.model, serializer.lines(request.data), self._answers()
        )
        result = importing.store(preview, "the API", self.membership.user)
        return Response(serializers.ImportSerializer(report_on(result, is_imported=True)).data)

    @extend_schema(request=serializers.SelectionSerializer, responses=serializers.OutcomeSerializer)
    @action(detail=False, methods=["post"], pagination_class=None, filter_backends=[])
    def selected(self, request: ApiRequest) -> Response:
        """Delete many records, or cancel, move or pin many orders: all of them, or none."""
        given = self.validated(serializers.SelectionSerializer)
        ids = set(given.pop("ids"))
        chosen = self.model.objects.filter(pk__in=ids)
        if missing := ids - set(chosen.values_list("pk", flat=True)):
            raise TableError.of(f"You have no record {listed(map(str, missing), 3)}.", "ids")
        message = selections.carry_out(chosen=chosen, by=self.membership.user, **given)
        return Response({"count": len(ids), "message": message})

    @file_export(detail=False)
    def export(self, request: ApiRequest, extension: str) -> HttpResponse:
        return exporting.export(self.model, self.filter_queryset(self.get_queryset()), extension)

    def _cells(self) -> dict[str, Any]:
        serializer: Any = self.get_serializer()
        return dict(serializer.cells(self.request.data))

    def _answers(self) -> dict[str, str]:
        entries = self.request.query_params.getlist("read")
        return {NEW_PLACES: NEARBY} | dict(entry.rpartition("=")[::2] for entry in entries)

    def _save(
        self, record: Record, cells: dict[str, Any], code: int = status.HTTP_200_OK
    ) -> Response:
        with exclusive():
            self._require_version(record)
            saved, notices = editing.save(record, cells, self._answers())
        return self._reply(saved, notices, code)

    def _require_version(self, record: Record) -> None:
        """A compressing proxy marks the tag as weak, so only its digits are compared."""
        tags = self.request.headers.get("If-Match", "*")
        present = None if tags == "*" else self.model.with_places().filter(pk=record.pk).first()
        if present and editing.version_of(present) not in tags:
            raise Refused(f"{present} has changed since you read it. Read it again.")

    def _reply(
        self, record: Record, notices: Sequence[str] = (), code: int = status.HTTP_200_OK
    ) -> Response:
        # A location has a column of that name.
        names = ("notices",) if "notes" in record.table.by_name else ("notices", "notes")
        data = self.get_serializer(record).data | dict.fromkeys(names if notices else (), notices)
        return Response(data, code, headers={"ETag": f'"{editing.version_of(record)}"'})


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


class DriverViewSet(RecordViewSet):
    model = Driver
    serializer_class = serializers.DriverSerializer
    filterset_class = filters.DriverFilter


class CustomerViewSet(RecordViewSet):
    model = Customer
    serializer_class = serializers.CustomerSerializer
    filterset_class = filters.CustomerFilter


class RateViewSet(RecordViewSet):
    model = Rate
    serializer_class = serializers.RateSerializer
    filterset_class = filters.RateFilter


class SurchargeViewSet(RecordViewSet):
    model = Surcharge
    serializer_class = serializers.SurchargeSerializer
    filterset_class = filters.SurchargeFilter


class HubViewSet(RecordViewSet):
    model = Hub
    serializer_class = serializers.HubSerializer
    filterset_class = filters.HubFilter


class DistanceViewSet(RecordViewSet):
    model = Distance
    serializer_class = serializers.DistanceSerializer
    filterset_class = filters.DistanceFilter


class RequestViewSet(RecordViewSet):
    model = Request
    serializer_class = serializers.RequestSerializer
    filterset_class = filters.RequestFilter

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        """The list leaves legs out, but each can be reached by its id."""
        return queryset if self.detail else super().filter_queryset(queryset)

    @extend_schema(responses=serializers.RequestSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def legs(self, request: ApiRequest, id: str) -> Response:
        """In sequence. An order that is not split has none."""
        return Response(self.get_serializer(self.get_object().legs, many=True).data)

    @extend_schema(
        request=serializers.SplitSerializer, responses=serializers.RequestSerializer(many=True)
    )
    @action(detail=True, methods=["post"], pagination_class=None, filter_backends=[])
    def split(self, request: ApiRequest, id: str) -> Response:
        """Have an open order change vehicle at hubs. Answers with its legs."""
        legs = splitting.split(self.get_object(), **self.validated(serializers.SplitSerializer))
        return Response(self.get_serializer(legs, many=True).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def join(self, request: ApiRequest, id: str) -> Response:
        """Make a split order whole again, while none of its legs is planned."""
        splitting.join(reports.only(self.get_object()))
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def unplan(self, request: ApiRequest, id: str) -> Response:
        """Take a leg that is not begun off its plan, so that it can be planned again."""
        splitting.take_off_plan(self.get_object())
        return self.retrieve(request)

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

    @extend_schema(
        request=serializers.CopySerializer, responses={201: serializers.RequestSerializer}
    )
    @action(detail=True, methods=["post"])
    def copy(self, request: ApiRequest, id: str) -> Response:
        """A new, open order like this one."""
        given = self.validated(serializers.CopySerializer)
        original = self.get_object()
        row = selections.copy_of(original, given.pop("day", None))
        cells = Request.table.cells(row, editing.ends_of(original)) | given
        return self._save(Request(), cells, status.HTTP_201_CREATED)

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
        """After a failed attempt: move the order's times to another day, and open it again."""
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
        return Response(serializers.NetworkSerializer(timetables.networks(), many=True).data)

    @extend_schema(request=serializers.NetworkSerializer, responses={204: None})
    @action(detail=False, methods=["post"], url_path="networks/delete")
    def delete_network(self, request: ApiRequest) -> Response:
        """Delete every service of a network."""
        timetables.delete_network(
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


class StandingOrderViewSet(RecordViewSet):
    model = StandingOrder
    serializer_class = serializers.StandingOrderSerializer
    filterset_class = filters.StandingOrderFilter


class HolidayViewSet(RecordViewSet):
    model = Holiday
    serializer_class = serializers.HolidaySerializer
    filterset_class = filters.HolidayFilter


class ImportViewSet(mixins.ListModelMixin, CarrierViewSet):
    serializer_class = serializers.JournalSerializer
    filter_backends = ()

    def get_queryset(self) -> QuerySet[Import]:
        return Import.objects.none() if self.is_describing else undoing.recent()

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def undo(self, request: ApiRequest, id: str) -> Response:
        """Delete what it added and restore what it changed, unless any of that has been used."""
        entry = self.get_object()
        if kind_named(entry.table_name).model.table.is_priced and not self.membership.sees_prices:
            raise PermissionDenied(NO_PRICES)
        undoing.undo(entry, self.membership.user)
        return Response(self.get_serializer(entry).data)


router = SimpleRouter(use_regex_path=False)
router.register("imports", ImportViewSet, basename="imports")
for viewset in RecordViewSet.__subclasses__():
    many = viewset.serializer_class(many=True)  # type: ignore[misc]
    extend_schema_view(bulk=extend_schema(request=many, responses=serializers.ImportSerializer))(
        viewset
    )
    router.register(viewset.model.table.name, viewset, basename=viewset.model.table.name)
urlpatterns = router.urls
