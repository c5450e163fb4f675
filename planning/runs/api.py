from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from planning.carriers.actors import current_actor
from planning.carriers.api import CarrierViewSet, file_export

from . import services
from .listings import RunFilter
from .models import Run


class RunHeaderSerializer(serializers.ModelSerializer[Run]):
    planner = serializers.CharField(source="planner_key")
    state = serializers.CharField(
        help_text="proposal, what-if, expired, discarded or accepted; otherwise its status."
    )

    class Meta:
        model = Run
        fields: tuple[str, ...] = (
            *("id", "planner", "title", "status", "progress", "best_cost", "summary", "error"),
            *("seed", "started_by", "created_at", "ended_at", "accepted_at"),
            *("state", "accept_by", "revision"),
        )


class RunSerializer(RunHeaderSerializer):
    class Meta(RunHeaderSerializer.Meta):
        fields = (*RunHeaderSerializer.Meta.fields, "format_version", "result")

    def to_representation(self, run: Run) -> dict[str, Any]:
        data = super().to_representation(run)
        return data if current_actor().sees_prices else _without_revenue(data)


def _without_revenue(value: Any) -> Any:
    """A result may hold whole orders, such as the legs of a plan through hubs."""
    if isinstance(value, dict):
        return {name: _without_revenue(inner) for name, inner in value.items() if name != "revenue"}
    return list(map(_without_revenue, value)) if isinstance(value, list) else value


class AcceptSerializer(serializers.Serializer[Any]):
    revision = serializers.IntegerField(
        required=False, help_text="The one that you have read. Answers 409 if there is a later."
    )


class RunViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, CarrierViewSet):
    filterset_class = RunFilter

    def get_queryset(self) -> QuerySet[Run]:
        return Run.objects.none() if self.is_describing else Run.headers()

    def get_serializer_class(self) -> type[RunHeaderSerializer]:
        return RunHeaderSerializer if self.action == "list" else RunSerializer

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def stop(self, request: Request, id: str) -> Response:
        """End the search. The run keeps its best plan so far."""
        services.stop(self.get_object())
        return self.retrieve(request)

    @extend_schema(request=AcceptSerializer)
    @action(detail=True, methods=["post"])
    def accept(self, request: Request, id: str) -> Response:
        """Commit the proposal's orders and vehicles. Answers 409 if they changed meanwhile."""
        services.accept(self.get_object(), self.membership.user, **self.validated(AcceptSerializer))
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def discard(self, request: Request, id: str) -> Response:
        """Turn a proposal down. It can still be read."""
        services.discard(self.get_object(), self.membership.user)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, id: str) -> Response:
        """Open an accepted plan's orders again. Answers 409 once work has left."""
        services.withdraw(self.get_object(), self.membership.user)
        return self.retrieve(request)

    @file_export(detail=True)
    def export(self, request: Request, id: str, extension: str) -> HttpResponse:
        return services.export(self.get_object(), extension)


router = SimpleRouter(use_regex_path=False)
router.register("runs", RunViewSet, basename="runs")
urlpatterns = router.urls
