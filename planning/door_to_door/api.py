from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.request import Request as ApiRequest
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from planning.carriers.api import CarrierViewSet
from planning.carriers.models import Role
from planning.network.models import Request
from planning.runs.api import RunSerializer
from planning.runs.models import Run

from . import acceptance, agreements, milestones, serializers, services
from .inputs import PLANNER_KEY
from .models import Preference, Shipment, Side
from .preferences import set_preference


class AskViewSet(CarrierViewSet):
    @extend_schema(request=serializers.AskSerializer, responses={202: RunSerializer})
    def create(self, request: ApiRequest) -> Response:
        """Work out an order's door-to-door options. Poll the run until it has ended."""
        asked = self.validated(serializers.AskSerializer)
        record = get_object_or_404(Request.with_places(), pk=asked.pop("request"))
        run = services.options_for(record, self.membership.user, **asked)
        return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED)


class ShipmentViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, CarrierViewSet):
    serializer_class = serializers.ShipmentSerializer

    def get_queryset(self) -> QuerySet[Shipment]:
        return Shipment.objects.none() if self.is_describing else Shipment.with_places()

    @extend_schema(request=serializers.BookSerializer)
    def create(self, request: ApiRequest) -> Response:
        """Book an option: an order's first, or its next on the way."""
        wish = self.validated(serializers.BookSerializer)
        run = Run.with_result(wish["run"], PLANNER_KEY)
        shipment = acceptance.book_option(run, wish["option"] - 1, self.membership.user)
        return Response(self.get_serializer(shipment).data, status.HTTP_201_CREATED)

    @extend_schema(request=serializers.EventSerializer)
    @action(detail=True, methods=["post"])
    def events(self, request: ApiRequest, id: str) -> Response:
        """Record a milestone. If it calls for fresh options, `run_id` names their run."""
        shipment, event = self.get_object(), self.validated(serializers.EventSerializer)
        if event.pop("confirmed") is False:
            event["at"] = milestones.likely_time(shipment, event["event"], event.get("at"), False)
        milestones.record(shipment, by=self.membership.user, **event)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def rescue(self, request: ApiRequest, id: str) -> Response:
        """Book a rescue from where it is, at the price in your preferences."""
        acceptance.book_rescue(self.get_object(), self.membership.user)
        return self.retrieve(request)


class PreferenceViewSet(mixins.ListModelMixin, mixins.DestroyModelMixin, CarrierViewSet):
    serializer_class = serializers.PreferenceSerializer

    def get_queryset(self) -> QuerySet[Preference]:
        return (
            Preference.objects.none()
            if self.is_describing
            else Preference.objects.select_related("location")
        )

    def create(self, request: ApiRequest) -> Response:
        """Set the preference of a location, or the general one."""
        preference = set_preference(self.membership.user, **self.validated(self.serializer_class))
        return Response(self.get_serializer(preference).data, status.HTTP_201_CREATED)


class AgreementViewSet(mixins.ListModelMixin, mixins.DestroyModelMixin, CarrierViewSet):
    serializer_class = serializers.AgreementSerializer
    role_to_write = Role.OWNER

    def get_queryset(self) -> QuerySet[Side]:
        return Side.objects.none() if self.is_describing else Side.own()

    @extend_schema(responses={201: serializers.SecretSerializer})
    def create(self, request: ApiRequest) -> Response:
        """Propose a hand-over place. The partner agrees with the secret."""
        secret = agreements.propose(
            **self.validated(self.serializer_class), by=self.membership.user
        )
        return Response({"secret": secret}, status.HTTP_201_CREATED)

    @extend_schema(request=serializers.AgreeSerializer, responses={204: None})
    @action(detail=False, methods=["post"])
    def agree(self, request: ApiRequest) -> Response:
        agreements.agree(**self.validated(serializers.AgreeSerializer), by=self.membership.user)
        return Response(status=status.HTTP_204_NO_CONTENT)

    def perform_destroy(self, instance: Any) -> None:
        agreements.end(instance, self.membership.user)


router = SimpleRouter(use_regex_path=False)
router.register("shipments", ShipmentViewSet, basename="shipments")
router.register("preferences", PreferenceViewSet, basename="preferences")
router.register("agreements", AgreementViewSet, basename="agreements")
urlpatterns = [
    path("runs/door-to-door/", AskViewSet.as_view({"post": "create"}), name="ask-door-to-door"),
    *router.urls,
]
