from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from planning.carriers.api import CarrierViewSet
from planning.records.report_serializers import (
    ReportSerializer,
    VoyageCorrectionSerializer,
    time_of,
)
from planning.runs.api import RunSerializer
from planning.runs.models import Run
from planning.scheduled.voyages import End
from planning.solvers.consolidation.problem import BadProblem, Method
from planning.uploads.importing import content_of

from . import corridors, load_lists, policies, sailings, serializers
from .inputs import LOAD_LIST_KEY, Training
from .models import Corridor, Sailing
from .results import Way


class CorridorViewSet(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, mixins.DestroyModelMixin, CarrierViewSet
):
    serializer_class = serializers.CorridorSerializer

    def get_queryset(self) -> QuerySet[Corridor]:
        if self.is_describing:
            return Corridor.objects.none()
        return Corridor.objects.select_related("origin", "carrier")

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, BadProblem):
            exc = ValidationError({exc.part: str(exc)})
        return super().handle_exception(exc)

    def create(self, request: Request) -> Response:
        return self._save(Corridor(), status.HTTP_201_CREATED)

    def update(self, request: Request, id: str) -> Response:
        return self._save(self.get_object(), status.HTTP_200_OK)

    def perform_destroy(self, instance: Corridor) -> None:
        corridors.delete(instance, self.membership.user)

    @extend_schema(request=serializers.FitSerializer)
    @action(detail=True, methods=["post"])
    def fit(self, request: Request, id: str) -> Response:
        """Replace the arrival pattern and the terminals' shares by those of past orders."""
        corridor, file = self.get_object(), self.validated(serializers.FitSerializer).get("file")
        corridors.refit(corridor, self.membership.user, file and content_of(file))
        return self.retrieve(request)

    @extend_schema(request=serializers.TrainingSerializer, responses={202: RunSerializer})
    @action(detail=True, methods=["post"])
    def train(self, request: Request, id: str) -> Response:
        """Train a policy. Accepting the run puts it in force."""
        corridor, wish = self.get_object(), self.validated(serializers.TrainingSerializer)
        method, seed = Method(wish.pop("method")), wish.pop("seed")
        training = Training(corridor.terms(), method, **wish)
        run = policies.start_training(training, self.membership.user, seed)
        return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=serializers.LoadListSerializer, responses={202: RunSerializer})
    @action(detail=True, methods=["post"])
    def plan(self, request: Request, id: str) -> Response:
        """Make a day's load list. Poll the run until it has ended."""
        corridor, wish = self.get_object(), self.validated(serializers.LoadListSerializer)
        run = load_lists.start(corridor, self.membership.user, **wish)
        return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED)

    @extend_schema(responses=serializers.SailingSerializer(many=True))
    @action(detail=True)
    def sailings(self, request: Request, id: str) -> Response:
        """Fill and cost of the accepted days, the latest first."""
        page = self.paginate_queryset(Sailing.objects.filter(corridor=self.get_object()))
        return self.get_paginated_response(serializers.SailingSerializer(page, many=True).data)

    def _save(self, corridor: Corridor, code: int) -> Response:
        draft = serializers.as_draft(self.validated(self.serializer_class))
        corridors.save(corridor, draft, self.membership.user)
        return Response(self.get_serializer(corridor).data, code)


class LoadListViewSet(CarrierViewSet):
    serializer_class = RunSerializer

    def get_queryset(self) -> QuerySet[Run]:
        runs = Run.objects.none() if self.is_describing else Run.objects.all()
        return runs.filter(planner_key=LOAD_LIST_KEY).exclude(summary="")

    @extend_schema(request=serializers.WaySerializer)
    @action(detail=True, methods=["post"])
    def move(self, request: Request, id: str) -> Response:
        """Send one container another way. The run's result has the new costs."""
        run, wish = self.get_object(), self.validated(serializers.WaySerializer)
        run = load_lists.move(run, wish["reference"], Way(wish["way"]))
        return Response(RunSerializer(run).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def reset(self, request: Request, id: str) -> Response:
        """Undo all moves."""
        return Response(RunSerializer(load_lists.reset(self.get_object())).data)


class SailingViewSet(mixins.RetrieveModelMixin, CarrierViewSet):
    serializer_class = serializers.SailingSerializer

    def get_queryset(self) -> QuerySet[Sailing]:
        return Sailing.objects.none() if self.is_describing else Sailing.objects.all()

    @extend_schema(request=ReportSerializer)
    @action(detail=True, methods=["post"])
    def departed(self, request: Request, id: str) -> Response:
        """For all its containers, which are then under way."""
        sailing, report = self.get_object(), self.validated(ReportSerializer)
        sailings.depart(sailing, time_of(report, *sailings.planned_for(sailing, End.DEPARTURE)))
        return self.retrieve(request)

    @extend_schema(request=serializers.ArrivalSerializer)
    @action(detail=True, methods=["post"])
    def arrived(self, request: Request, id: str) -> Response:
        """Delivers its containers, at one terminal or at all."""
        sailing, report = self.get_object(), self.validated(serializers.ArrivalSerializer)
        at = time_of(report, *sailings.planned_for(sailing, End.ARRIVAL))
        sailings.arrive(sailing, at, report.get("terminal"))
        return self.retrieve(request)

    @extend_schema(request=VoyageCorrectionSerializer)
    @action(detail=True, methods=["post"])
    def correct(self, request: Request, id: str) -> Response:
        """Give the departure or the arrival another time, or undo it, for all that was aboard."""
        sailing, wish = self.get_object(), self.validated(VoyageCorrectionSerializer)
        end = End(wish["end"])
        sailings.correct(
            sailing, end, wish["at"] and time_of(wish, *sailings.planned_for(sailing, end))
        )
        return self.retrieve(request)


router = SimpleRouter(use_regex_path=False)
router.register("corridors", CorridorViewSet, basename="corridors")
router.register("load-lists", LoadListViewSet, basename="load-lists")
router.register("sailings", SailingViewSet, basename="sailings")
urlpatterns = router.urls
