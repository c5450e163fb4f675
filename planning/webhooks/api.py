from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from planning.carriers.api import CarrierViewSet
from planning.carriers.models import Role
from planning.network.models import EventKind

from . import services
from .models import Delivery, Endpoint


class WebhookSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField(read_only=True)
    url = serializers.CharField(max_length=500)
    kinds = serializers.ListField(
        child=serializers.ChoiceField(EventKind.choices),
        max_length=100,
        default=list,
        help_text="Of the events to send. Empty: all.",
    )
    is_paused = serializers.BooleanField(read_only=True)


class NewWebhookSerializer(WebhookSerializer):
    secret = serializers.CharField(help_text="To check signatures by. It is not shown again.")


class PauseSerializer(serializers.Serializer[Any]):
    is_paused = serializers.BooleanField()


class DeliverySerializer(serializers.ModelSerializer[Delivery]):
    id = serializers.CharField(source="__str__", help_text="As in the header webhook-id.")
    state = serializers.CharField(help_text="waiting, delivered or failed.")

    class Meta:
        model = Delivery
        fields = (
            *("id", "number", "type", "state", "attempts"),
            *("created_at", "tried_at", "next_at", "answer", "trouble"),
        )


class WebhookViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, CarrierViewSet):
    """For owners."""

    serializer_class = WebhookSerializer
    filter_backends = ()
    role_to_read = role_to_write = Role.OWNER

    def get_queryset(self) -> QuerySet[Endpoint]:
        return Endpoint.objects.none() if self.is_describing else Endpoint.objects.all()

    @extend_schema(responses={201: NewWebhookSerializer})
    def create(self, request: Request) -> Response:
        endpoint = services.add(**self.validated(WebhookSerializer), by=self.membership.user)
        return Response(NewWebhookSerializer(endpoint).data, status.HTTP_201_CREATED)

    @extend_schema(request=PauseSerializer)
    def partial_update(self, request: Request, id: str) -> Response:
        services.pause(self.get_object(), **self.validated(PauseSerializer))
        return self.retrieve(request)

    def destroy(self, request: Request, id: str) -> Response:
        services.delete(self.get_object(), self.membership.user)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=None, responses={202: DeliverySerializer})
    @action(detail=True, methods=["post"])
    def test(self, request: Request, id: str) -> Response:
        """Have a message of the type `test` sent, once."""
        delivery = services.send_test(self.get_object())
        return Response(DeliverySerializer(delivery).data, status.HTTP_202_ACCEPTED)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def resend(self, request: Request, id: str) -> Response:
        """Try all that has not arrived again now."""
        services.send_again(self.get_object())
        return self.retrieve(request)

    @extend_schema(responses=DeliverySerializer(many=True))
    @action(detail=True)
    def deliveries(self, request: Request, id: str) -> Response:
        """The log, latest first."""
        page = self.paginate_queryset(Delivery.objects.filter(endpoint=self.get_object()))
        return self.get_paginated_response(DeliverySerializer(page, many=True).data)


router = SimpleRouter(use_regex_path=False)
router.register("webhooks", WebhookViewSet, basename="webhooks")
urlpatterns = router.urls
