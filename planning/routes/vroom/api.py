from typing import Any

from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from planning.carriers.api import CarrierViewSet
from planning.carriers.errors import Refused
from planning.routes.services import DEFAULT_SECONDS, MAX_SECONDS
from planning.runs.api import RunSerializer
from planning.runs.models import MAX_SEED, Status
from planning.tables.errors import TableError

from . import services
from .reading import BadVroomInput

MAX_WAIT_SECONDS = 30
# VROOM's codes, by our statuses.
CODES = {status.HTTP_400_BAD_REQUEST: 2, status.HTTP_409_CONFLICT: 3}
OTHER_ERROR = 1


class VroomOptions(serializers.Serializer[Any]):
    seconds = serializers.IntegerField(min_value=1, max_value=MAX_SECONDS, default=DEFAULT_SECONDS)
    iterations = serializers.IntegerField(min_value=0, max_value=10**12, required=False)
    seed = serializers.IntegerField(min_value=0, max_value=MAX_SEED, default=0)
    use_estimate = serializers.BooleanField(default=False)
    wait = serializers.IntegerField(
        min_value=0,
        max_value=MAX_WAIT_SECONDS,
        default=MAX_WAIT_SECONDS,
        help_text="Seconds to wait for the answer.",
    )


class VroomViewSet(CarrierViewSet):
    @extend_schema(
        parameters=[VroomOptions],
        request={"application/json": OpenApiTypes.OBJECT},
        responses={200: OpenApiTypes.OBJECT, 202: RunSerializer},
    )
    def create(self, request: Request) -> Response:
        """Solve VROOM's input. Answers as VROOM does or, if that takes too long, with the run."""
        options = self.validated(VroomOptions, request.query_params)
        wait = options.pop("wait")
        content = request.stream.read(services.MAX_BYTES + 1) if request.stream else b""
        try:
            run = services.start_solving(self.membership.user, content, **options)
        except BadVroomInput as error:
            raise TableError.of(str(error), error.path or None) from error
        run = services.wait_for(run, wait)
        if run.has_result:
            return Response(run.result)
        if run.is_active:
            return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED)
        if run.status == Status.FAILED:
            failure = {"code": OTHER_ERROR, "error": run.error}
            return Response(failure, status.HTTP_500_INTERNAL_SERVER_ERROR)
        raise Refused(run.error or "The run was stopped before it had a plan.")

    def handle_exception(self, exc: Exception) -> Response:
        """In our shape and in VROOM's at once."""
        response = super().handle_exception(exc)
        response.data["code"] = CODES.get(response.status_code, OTHER_ERROR)
        response.data["error"] = response.data["errors"][0]["message"]
        return response


urlpatterns = [path("vroom/", VroomViewSet.as_view({"post": "create"}), name="vroom")]
