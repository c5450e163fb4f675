from uuid import UUID

import django_filters
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from planning.carriers.api import CarrierViewSet
from planning.fleet import days
from planning.network.models import Driver
from planning.runs.api import RunHeaderSerializer
from planning.tracking.serializers import LinkSerializer

from . import planner, reports, roster, serializers, services
from .models import Report


class RosterViewSet(CarrierViewSet):
    serializer_class = serializers.RosterSerializer

    @extend_schema(parameters=[serializers.WeekSerializer])
    def retrieve(self, request: Request) -> Response:
        """A week's accepted routes with their drivers."""
        day = self.validated(serializers.WeekSerializer, request.query_params).get("day")
        return Response(self.get_serializer(roster.Week(day or days.today())).data)

    @extend_schema(request=serializers.DriverChoiceSerializer)
    def choose(self, request: Request) -> Response:
        """Put a driver on a route by hand."""
        given = self.validated(serializers.DriverChoiceSerializer)
        roster.choose(**given, by=self.membership.user)
        return Response(self.get_serializer(roster.Week(given["day"])).data)

    @extend_schema(request=serializers.RosteringSerializer, responses={202: RunHeaderSerializer})
    def fill(self, request: Request) -> Response:
        """Have drivers proposed for a week's routes. Accept the run to use them."""
        given = self.validated(serializers.RosteringSerializer)
        run = planner.start(self.membership.user, given.pop("day", days.today()), **given)
        return Response(RunHeaderSerializer(run).data, status.HTTP_202_ACCEPTED)


class DriverLinkViewSet(CarrierViewSet):
    serializer_class = LinkSerializer

    @extend_schema(request=serializers.NewDriverLinkSerializer, responses={201: LinkSerializer})
    def create(self, request: Request, id: UUID) -> Response:
        """The page for the driver's phone. It ends the driver's earlier link."""
        driver, given = get_object_or_404(Driver, pk=id), serializers.NewDriverLinkSerializer
        link = services.give_link(driver, self.validated(given)["days"], self.membership.user)
        return Response(self.get_serializer(link).data, status.HTTP_201_CREATED)

    def destroy(self, request: Request, id: UUID) -> Response:
        services.revoke_link(get_object_or_404(Driver, pk=id), self.membership.user)
        return Response(status=status.HTTP_204_NO_CONTENT)


class ReportFilter(django_filters.FilterSet):
    needs_a_look = django_filters.BooleanFilter()
    reference = django_filters.CharFilter()


class DriverReportViewSet(mixins.ListModelMixin, CarrierViewSet):
    """What drivers' phones have sent."""

    serializer_class = serializers.DriverReportSerializer
    filterset_class = ReportFilter

    def get_queryset(self) -> QuerySet[Report]:
        if self.is_describing:
            return Report.objects.none()
        return Report.objects.select_related("proof__event")

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def record(self, request: Request, id: str) -> Response:
        """Record one that was kept, with its own time and proof."""
        reports.record_anyway(self.get_object())
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def seen(self, request: Request, id: str) -> Response:
        reports.mark_seen(Report.objects.filter(pk=self.get_object().pk))
        return Response(self.get_serializer(self.get_object()).data)


router = SimpleRouter(use_regex_path=False)
router.register("driver-reports", DriverReportViewSet, basename="driver-reports")
urlpatterns = [
    path("roster/", RosterViewSet.as_view({"get": "retrieve", "post": "choose"}), name="roster"),
    path("runs/roster/", RosterViewSet.as_view({"post": "fill"}), name="plan-roster"),
    path(
        "drivers/<uuid:id>/link/",
        DriverLinkViewSet.as_view({"post": "create", "delete": "destroy"}),
        name="driver-link",
    ),
    *router.urls,
]
