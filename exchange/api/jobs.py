from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request as ApiRequest
from rest_framework.response import Response

from exchange import jobs, services
from exchange.carrier.bidding import MAX_PRICE
from exchange.models import Coalition, Round
from planning.carriers.api import CarrierViewSet
from planning.network.models import Request

from .serializers import LotSerializer, Serializer, amount


class NewJobSerializer(Serializer):
    coalition, request = serializers.UUIDField(), serializers.UUIDField()
    most = amount(
        min_value=0, max_value=MAX_PRICE, help_text="What you would pay. It stays private."
    )
    until = serializers.DateTimeField()


class JobBidSerializer(Serializer):
    price = amount(min_value=0, max_value=MAX_PRICE, allow_null=True, help_text="Null: you pass.")


class JobSerializer(Serializer):
    id, coalition = (
        serializers.UUIDField(source="job.pk"),
        serializers.UUIDField(source="job.coalition_id"),
    )
    offered_by = serializers.CharField(source="job.started_by")
    state = serializers.CharField(source="job.phase", help_text="bidding, settled or closed.")
    outcome, until = (
        serializers.CharField(source="job.outcome"),
        serializers.DateTimeField(source="job.bidding_ends"),
    )
    lot, is_ours = LotSerializer(), serializers.BooleanField()
    reference, most = serializers.CharField(), amount(allow_null=True)
    bids = serializers.IntegerField(allow_null=True)
    own_bid, price, winner = (
        amount(allow_null=True),
        amount(allow_null=True),
        serializers.CharField(),
    )

    def to_representation(self, job: Round) -> dict[str, object]:
        return super().to_representation(jobs.View.of(job))


class JobViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, CarrierViewSet):
    """Single orders that a partner offers now, outside any round."""

    serializer_class = JobSerializer
    filter_backends = ()

    def get_queryset(self) -> QuerySet[Round]:
        return Round.objects.none() if self.is_describing else Round.visible(is_job=True)

    @extend_schema(request=NewJobSerializer, responses={201: JobSerializer})
    def create(self, request: ApiRequest) -> Response:
        asked = self.validated(NewJobSerializer)
        asked["coalition"] = get_object_or_404(Coalition.joined(), pk=asked["coalition"])
        asked["request"] = get_object_or_404(Request, pk=asked["request"])
        job = jobs.offer(**asked, by=self.membership.user)
        return Response(JobSerializer(job).data, status.HTTP_201_CREATED)

    @extend_schema(request=JobBidSerializer)
    @action(detail=True, methods=["post"])
    def bid(self, request: ApiRequest, id: str) -> Response:
        """It binds you, and takes the place of an earlier one."""
        jobs.bid(self.get_object(), **self.validated(JobBidSerializer), by=self.membership.user)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def award(self, request: ApiRequest, id: str) -> Response:
        """End the bidding before its deadline."""
        jobs.award_now(self.get_object(), self.membership.user)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: ApiRequest, id: str) -> Response:
        services.cancel(self.get_object(), self.membership.user)
        return self.retrieve(request)
