from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from exchange import coalitions
from exchange.models import RULES, Coalition
from planning.carriers.api import CarrierViewSet
from planning.carriers.models import Role


class CoalitionSerializer(serializers.ModelSerializer[Coalition]):
    sharing_rule = serializers.ChoiceField(RULES, default=RULES[0][0])
    partners: Any = serializers.StringRelatedField(many=True, read_only=True)

    class Meta:
        model = Coalition
        fields = ("id", "name", "currency", "sharing_rule", "is_at_cost", "partners")
        read_only_fields = ("currency",)


class InvitationSerializer(serializers.Serializer[Any]):
    secret = serializers.CharField()


class AutopilotSerializer(serializers.Serializer[Any]):
    autopilot = serializers.BooleanField()


class CoalitionViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, CarrierViewSet):
    serializer_class = CoalitionSerializer
    role_to_write = Role.OWNER

    def get_queryset(self) -> QuerySet[Coalition]:
        if self.is_describing:
            return Coalition.objects.none()
        return Coalition.joined().prefetch_related("partners__carrier")

    def create(self, request: Request) -> Response:
        coalition = coalitions.found(**self.validated(CoalitionSerializer), by=self.membership.user)
        return Response(CoalitionSerializer(coalition).data, status.HTTP_201_CREATED)

    @extend_schema(request=None, responses=InvitationSerializer)
    @action(detail=True, methods=["post"])
    def invite(self, request: Request, id: str) -> Response:
        """A secret with which one other carrier can join."""
        return Response({"secret": coalitions.invite(self.get_object(), self.membership.user)})

    @extend_schema(request=InvitationSerializer)
    @action(detail=False, methods=["post"])
    def join(self, request: Request) -> Response:
        coalition = coalitions.join(**self.validated(InvitationSerializer), by=self.membership.user)
        return Response(CoalitionSerializer(coalition).data)

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"])
    def leave(self, request: Request, id: str) -> Response:
        coalitions.leave(self.get_object(), self.membership.user)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=AutopilotSerializer, responses=AutopilotSerializer)
    @action(detail=True, methods=["post"])
    def autopilot(self, request: Request, id: str) -> Response:
        """Offer, bid and confirm in every new round without being asked."""
        coalition, wish = self.get_object(), self.validated(AutopilotSerializer)
        coalitions.set_autopilot(coalition, wish["autopilot"], self.membership.user)
        return Response(wish)
