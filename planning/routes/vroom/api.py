from typing import Any

from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from planning.carriers.api import CarrierViewSet, error_body
from planning.carriers.errors import Refused
from planning.routes.services import DEFAULT_SECONDS, MAX_SECONDS
from planning.runs import services as runs
from planning.runs.api import RunSerializer
from planning.runs.models import MAX_SEED, Status
from planning.tables.errors import Fault, TableError

from . import services
from .reading import BadVroomInput

MAX_WAIT_SECONDS = 30
QUEUE_SECONDS = 300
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
        if "seconds" not in request.query_params:
            options["seconds"] = None
        content = request.stream.read(services.MAX_BYTES + 1) if request.stream else b""
        try:
            run = services.start_solving(self.membership.user, content, **options)
        except BadVroomInput as error:
            raise TableError.of(str(error), error.path or None) from error
        # A client of vroom-express, known by its address or its options, cannot ask again later.
        frozen = run.typed_input
        is_express = frozen.given.options is not None or not request.path.endswith("/")
        waits_it_out = is_express and "wait" not in request.query_params
        run = services.wait_for(run, frozen.seconds + QUEUE_SECONDS if waits_it_out else wait)
        if run.has_result:
            return Response(run.result)
        if run.is_active and waits_it_out:
            runs.stop(run)
            busy = _failure("The server is too busy to answer now. Try again.")
            return Response(
                busy, status.HTTP_503_SERVICE_UNAVAILABLE, headers={"Retry-After": "30"}
            )
        if run.is_active:
            return Response(RunSerializer(run).data, status.HTTP_202_ACCEPTED)
        if run.status == Status.FAILED:
            return Response(_failure(run.error), status.HTTP_500_INTERNAL_SERVER_ERROR)
        raise Refused(run.error or "The run was stopped before it had a plan.")

    def handle_exception(self, exc: Exception) -> Response:
        """In our shape and in VROOM's at once."""
        response = super().handle_exception(exc)
        response.data["code"] = CODES.get(response.status_code, OTHER_ERROR)
        response.data["error"] = response.data["errors"][0]["message"]
        return response


@extend_schema(exclude=True)
class WithoutSlash(VroomViewSet):
    pass


def _failure(message: str) -> dict[str, Any]:
    return error_body([Fault(message)]) | {"code": OTHER_ERROR, "error": message}


urlpatterns = [
    path("vroom/", VroomViewSet.as_view({"post": "create"}), name="vroom"),
    path("vroom", WithoutSlash.as_view({"post": "create"}), name="vroom-express"),
]
