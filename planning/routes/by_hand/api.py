from typing import Any
from uuid import UUID

import msgspec
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from planning.carriers.api import CarrierViewSet
from planning.carriers.models import Role
from planning.carriers.parsing import BoundedList
from planning.records.serializers import RequestSerializer
from planning.routes.planner import PLANNER
from planning.runs.api import RunSerializer
from planning.runs.models import Run
from planning.uploads.importing import content_of

from . import services
from .comparison import compare
from .quoting import quoted_row, with_price

Serializer = serializers.Serializer[Any]


class MoveSerializer(Serializer):
    reference = serializers.CharField(max_length=100)
    vehicle = serializers.CharField(allow_blank=True, help_text="Such as “Van #2”. Empty: none.")
    pickup_at = serializers.IntegerField(min_value=0, required=False, help_text="Stops before it.")
    delivery_at = serializers.IntegerField(min_value=0, required=False)
    pin = serializers.BooleanField(default=False)
    preview = serializers.BooleanField(default=False, help_text="Answer with the plan alone.")


class LocksSerializer(Serializer):
    locked = BoundedList(child=serializers.CharField(), default=list)


class StopsFileSerializer(Serializer):
    file = serializers.FileField(max_length=255)


class ByHandViewSet(CarrierViewSet):
    @extend_schema(request=MoveSerializer, responses={201: RunSerializer, 200: OpenApiTypes.OBJECT})
    def move(self, request: Request, id: UUID) -> Response:
        """Move an order. The changed plan is a new run."""
        run, wish = Run.with_result(id, PLANNER.key), self.validated(MoveSerializer)
        if wish.pop("preview"):
            return Response(msgspec.to_builtins(services.try_move(run, services.Move(**wish))[1]))
        changed = services.make_move(run, services.Move(**wish), self.membership.user)
        return Response(RunSerializer(changed).data, status.HTTP_201_CREATED)

    @extend_schema(request=LocksSerializer, responses={202: RunSerializer})
    def replan(self, request: Request, id: UUID) -> Response:
        """Plan the day again, around pins and the `locked` routes."""
        run = Run.with_result(id, PLANNER.key)
        new = services.replan(run, self.membership.user, **self.validated(LocksSerializer))
        return Response(RunSerializer(new).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=RequestSerializer(partial=True), responses=OpenApiTypes.OBJECT)
    def quote(self, request: Request, id: UUID) -> Response:
        """What an order would add to each vehicle. Nothing is stored."""
        run = Run.with_result(id, PLANNER.key)
        cells = RequestSerializer().cells(request.data)
        return Response(with_price(services.quote(run, cells), quoted_row(cells)))

    @extend_schema(request=StopsFileSerializer, responses={201: RunSerializer})
    def upload(self, request: Request, id: UUID) -> Response:
        """Check a plan made by hand for this run's orders and vehicles."""
        run, file = Run.with_result(id, PLANNER.key), self.validated(StopsFileSerializer)["file"]
        own = services.upload_plan(run, content_of(file), self.membership.user)
        return Response(RunSerializer(own).data, status.HTTP_201_CREATED)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    def compare(self, request: Request, id: UUID, other: UUID) -> Response:
        plans = (Run.with_result(each, PLANNER.key).typed_result for each in (id, other))
        return Response(msgspec.to_builtins(compare(*plans)))


def _route(address: str, method: str, action: str, **options: Any) -> Any:
    view = ByHandViewSet.as_view({method: action}, **options)
    return path(f"runs/<uuid:id>/{address}/", view, name=f"runs-{action}")


urlpatterns = [
    _route("move", "post", "move"),
    _route("replan", "post", "replan"),
    _route("quote", "post", "quote", role_to_write=Role.VIEWER),
    _route("upload", "post", "upload", parser_classes=[MultiPartParser]),
    _route("compare/<uuid:other>", "get", "compare"),
]
