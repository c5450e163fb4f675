from typing import Any

from django.urls import include, path
from rest_framework import serializers

from planning.fleet.workload import why_no_span
from planning.runs.models import MAX_SEED
from planning.solvers.routing.plan import Objective

from . import services
from .even_spread import Spread


class PlanningSerializer(serializers.Serializer[Any]):
    day = serializers.DateField(required=False, help_text="Default: the next with open orders.")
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


# `runs/routes/` is served with the desk's API, since it can also amend.
urlpatterns = [path("", include("planning.routes.by_hand.api"))]
