"""The API of amendments, of quotes into a day, and of a day's export."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from planning.carriers.api import EXTENSION, CarrierViewSet
from planning.carriers.models import Role
from planning.carriers.parsing import BoundedList
from planning.records.serializers import RequestSerializer
from planning.routes import api as routes
from planning.routes.by_hand.quoting import quoted_row, with_price
from planning.routes.services import start_planning
from planning.runs.api import RunSerializer
from planning.solvers.routing.plan import Objective

from . import amending, amendments, current_plan, quoting, upkeep
from .listings import AmendmentFilter
from .models import Amendment
from .serializers import AmendmentSerializer, DateSerializer, VerdictSerializer, WishSerializer


class PlanningSerializer(routes.PlanningSerializer):
    amend = serializers.BooleanField(
        default=False, help_text="Plan into the day's accepted routes, and disturb them little."
    )
    references = BoundedList(
        child=serializers.CharField(max_length=100),
        required=False,
        help_text="With `amend`: the open orders to plan. Default: all of the day.",
    )
    take_out = BoundedList(
        child=serializers.CharField(max_length=120),
        required=False,
        help_text="With `amend`: vehicles, such as “Van #2”, that are to give up their work.",
    )

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        if data["amend"]:
            unfit = [name for name in ("until", "spread") if data.pop(name, None)]
            unfit += ["objective"] * (data.pop("objective") != Objective.COST)
            fault = "An amendment is for one day and the lowest cost, so leave this out."
        else:
            unfit = [name for name in ("references", "take_out") if name in data]
            fault = "This goes only with amend."
        if unfit:
            raise serializers.ValidationError(dict.fromkeys(unfit, fault))
        return super().validate(data)


class PlanningViewSet(CarrierViewSet):
    @extend_schema(request=PlanningSerializer, responses={202: RunSerializer})
    def create(self, request: Request) -> Response:
        """Plan routes for a day's open orders. Poll the run until it has ended."""
        wish = self.validated(PlanningSerializer)
        start: Any = amending.start if wish.pop("amend") else start_planning
        run = start(self.membership.user, **wish)
        return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED)


class AmendmentViewSet(mixins.ListModelMixin, CarrierViewSet):
    serializer_class = AmendmentSerializer
    filterset_class = AmendmentFilter

    def get_queryset(self) -> QuerySet[Amendment]:
        return Amendment.objects.none() if self.is_describing else Amendment.objects.all()

    @extend_schema(
        request=WishSerializer, responses={201: AmendmentSerializer, 200: VerdictSerializer}
    )
    def create(self, request: Request) -> Response:
        """Change a day's accepted routes by hand. A broken rule answers 409 unless confirmed."""
        given = self.validated(WishSerializer)
        if given["preview"]:
            return Response(VerdictSerializer(amendments.preview(given["day"], given["wish"])).data)
        made = amendments.amend(given["day"], given["wish"], given["confirmed"])
        return Response(AmendmentSerializer(made).data, status.HTTP_201_CREATED)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, id: UUID) -> Response:
        """Answers 409 once its routes have changed again, or its work is begun."""
        amendments.undo(amendment := self.get_object())
        return Response(AmendmentSerializer(amendment).data)


class DayViewSet(CarrierViewSet):
    @extend_schema(
        parameters=[DateSerializer],
        request=RequestSerializer(partial=True),
        responses=OpenApiTypes.OBJECT,
    )
    def quote(self, request: Request) -> Response:
        """What an order would add to the day's routes as they stand. Nothing is stored."""
        day = self.validated(DateSerializer, request.query_params)["day"]
        row = quoted_row(RequestSerializer().cells(request.data))
        return Response(with_price(quoting.fits_into_day(day, row), row))

    @extend_schema(
        parameters=[DateSerializer, EXTENSION], responses={(200, "*/*"): OpenApiTypes.BINARY}
    )
    def export(self, request: Request, extension: str) -> HttpResponse:
        """The day's routes as they stand."""
        day = self.validated(DateSerializer, request.query_params)["day"]
        return current_plan.export(upkeep.day_as_it_stands(day), extension)


router = SimpleRouter(use_regex_path=False)
router.register("amendments", AmendmentViewSet, basename="amendments")
urlpatterns = [
    path("runs/routes/", PlanningViewSet.as_view({"post": "create"}), name="plan-routes"),
    path(
        "board/quote/",
        DayViewSet.as_view({"post": "quote"}, role_to_write=Role.VIEWER),
        name="board-quote",
    ),
    path(
        "board/export/<slug:extension>/", DayViewSet.as_view({"get": "export"}), name="board-export"
    ),
    *router.urls,
]
