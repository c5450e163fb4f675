from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from planning.carriers.api import CarrierViewSet
from planning.network.models import Hub
from planning.orders import reports
from planning.records.serializers import InstantField
from planning.routes.api import PlanningSerializer
from planning.routes.services import FIRST_DAY, LAST_DAY, MAX_SECONDS
from planning.runs.api import RunSerializer

from . import repairs, scanning, services
from .nights import Night

Serializer = serializers.Serializer[Any]


class HubsPlanningSerializer(PlanningSerializer):
    objective = spread = None  # type: ignore[assignment]
    until = serializers.DateField(
        required=False, allow_null=True, help_text="Default: the last on which any is due."
    )
    seconds = serializers.IntegerField(
        min_value=1, max_value=MAX_SECONDS, default=services.DEFAULT_SECONDS
    )


class ScanSerializer(Serializer):
    code = serializers.CharField(max_length=200, help_text="As the label's barcode has it.")
    way = serializers.ChoiceField([way.value for way in scanning.Way])
    onto = serializers.CharField(
        max_length=200,
        default="",
        allow_blank=True,
        help_text="Going out: the movement's id or the vehicle's name. A wrong one answers 409.",
    )
    at = InstantField(required=False, help_text="Default: now.")


class ScannedSerializer(Serializer):
    request = serializers.UUIDField(source="request.pk")
    reference = serializers.CharField(source="request.reference")
    is_new = serializers.BooleanField(help_text="False if that was on record already.")
    needs_care = serializers.BooleanField(help_text="It cannot go on as planned.")
    message = serializers.CharField()


class NightQuerySerializer(Serializer):
    day = serializers.DateField(required=False, help_text="Of the evening. Default: the next.")

    def validate_day(self, day: Any) -> Any:
        if not FIRST_DAY <= day <= LAST_DAY:
            raise serializers.ValidationError(f"Choose a day up to the year {LAST_DAY.year}.")
        return day


class StaySerializer(Serializer):
    request = serializers.UUIDField(source="whole.pk")
    reference = serializers.CharField(source="whole.reference")
    arrives = serializers.DateTimeField(allow_null=True)
    leaves = serializers.DateTimeField(allow_null=True)
    has_come = serializers.BooleanField()
    has_left = serializers.BooleanField()
    is_missing = serializers.BooleanField()
    trouble = serializers.CharField(help_text="For people. Its wording may change.")


class DockLoadSerializer(Serializer):
    carrier = serializers.CharField(help_text="A vehicle or a service. Empty: it has none.")
    movement = serializers.UUIDField(source="movement.pk", allow_null=True)
    at = serializers.DateTimeField(allow_null=True)
    consignments = StaySerializer(source="stays", many=True)


class NightSerializer(Serializer):
    day = serializers.DateField()
    incoming = DockLoadSerializer(many=True)
    outgoing = DockLoadSerializer(many=True)
    missing = StaySerializer(many=True)


class PlanningViewSet(CarrierViewSet):
    @extend_schema(request=HubsPlanningSerializer, responses={202: RunSerializer})
    def plan(self, request: Request) -> Response:
        """Plan collection, line haul and delivery as one. Poll the run until it has ended."""
        run = services.start_planning(
            self.membership.user, **self.validated(HubsPlanningSerializer)
        )
        return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=None, responses={202: RunSerializer})
    def repair(self, request: Request) -> Response:
        """Propose new ways for all orders whose connections do not hold."""
        run = repairs.propose(self.membership.user)
        return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED)


class DockViewSet(CarrierViewSet):
    def get_queryset(self) -> QuerySet[Hub]:
        return Hub.objects.none() if self.is_describing else Hub.with_places()

    @extend_schema(parameters=[NightQuerySerializer], responses=NightSerializer)
    def night(self, request: Request, id: str) -> Response:
        """What comes in and goes out from that day's noon to the next."""
        night = Night(
            self.get_object(), **self.validated(NightQuerySerializer, request.query_params)
        )
        return Response(NightSerializer(night).data)

    @extend_schema(request=ScanSerializer, responses=ScannedSerializer)
    def scan(self, request: Request, id: str) -> Response:
        """Record that an order has come in, or has been loaded."""
        hub, wish = self.get_object(), self.validated(ScanSerializer)
        done = scanning.scan(hub, at=reports.past(wish.pop("at", None)), **wish)
        return Response(ScannedSerializer(done).data)


urlpatterns = [
    path("runs/hubs/", PlanningViewSet.as_view({"post": "plan"}), name="plan-hubs"),
    path("runs/hubs/repair/", PlanningViewSet.as_view({"post": "repair"}), name="repair-hubs"),
    path("hubs/<uuid:id>/night/", DockViewSet.as_view({"get": "night"}), name="hubs-night"),
    path("hubs/<uuid:id>/scan/", DockViewSet.as_view({"post": "scan"}), name="hubs-scan"),
]
