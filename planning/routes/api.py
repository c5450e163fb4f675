from typing import Any

from django.urls import include, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from planning.carriers.api import CarrierViewSet
from planning.runs.api import RunSerializer
from planning.runs.models import MAX_SEED
from planning.solvers.routing.plan import Objective

from . import services
from .spreading import Spread
from .workload import why_no_span


class PlanningSerializer(serializers.Serializer[Any]):
    day = serializers.DateField(required=False, help_text="Default: the next with open requests.")
    until = serializers.DateField(
        required=False, allow_null=True, help_text="The last day, for a plan of up to 14."
    )
    spread = serializers.ChoiceField(
        [s.value for s in Spread],
        required=False,
        allow_null=True,
        help_text="Evens out the work among the vehicles used, or all.",
    )
    objective = serializers.ChoiceField([o.value for o in Objective], default=Objective.COST.value)
    seconds = serializers.IntegerField(
        min_value=1, max_value=services.MAX_SECONDS, default=services.DEFAULT_SECONDS
    )
    iterations = serializers.IntegerField(
        min_value=0, max_value=10**12, required=False, help_text="Stop after so many, if sooner."
    )
    seed = serializers.IntegerField(min_value=0, max_value=MAX_SEED, default=0)
    use_estimate = serializers.BooleanField(default=False, help_text="In place of roads.")

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        if "day" in data and (fault := why_no_span(data["day"], data.get("until"))):
            raise serializers.ValidationError({"until": fault})
        return data


class PlanningViewSet(CarrierViewSet):
    @extend_schema(request=PlanningSerializer, responses={202: RunSerializer})
    def create(self, request: Request) -> Response:
        """Plan routes for a day's open requests. Poll the run until it has ended."""
        run = services.start_planning(self.membership.user, **self.validated(PlanningSerializer))
        return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED)


urlpatterns = [
    path("runs/routes/", PlanningViewSet.as_view({"post": "create"}), name="plan-routes"),
    path("", include("planning.routes.by_hand.api")),
]
