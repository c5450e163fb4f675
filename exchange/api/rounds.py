from uuid import UUID

from django.db.models import Prefetch, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from exchange import services, statements
from exchange.carrier import offering
from exchange.carrier.bidding import StatedBid
from exchange.carrier.desk import Desk
from exchange.carrier.pool import pool_entries
from exchange.lots import as_lot
from exchange.models import Coalition, OwnBids, OwnOffer, PriceStep, Round
from planning.carriers.api import CarrierViewSet, file_export
from planning.network.editing import places_of

from . import serializers


class RoundViewSet(mixins.ListModelMixin, mixins.RetrieveModelMixin, CarrierViewSet):
    serializer_class = serializers.RoundSerializer
    filterset_fields = ("phase", "day")

    def get_queryset(self) -> QuerySet[Round]:
        if self.is_describing:
            return Round.objects.none()
        if self.action != "list":  # Other actions change what a prefetch would keep.
            return Round.visible()
        steps = Prefetch("price_steps", PriceStep.objects.only("round"))
        return Round.visible().prefetch_related("seats__carrier", steps)

    @extend_schema(request=serializers.StartSerializer)
    def create(self, request: Request) -> Response:
        options = self.validated(serializers.StartSerializer)
        coalition = get_object_or_404(Coalition.joined(), pk=options.pop("coalition"))
        round = services.start_round(coalition, self.membership.user, **options)
        return Response(self.get_serializer(round).data, status.HTTP_201_CREATED)

    @extend_schema(responses=serializers.CandidateSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def candidates(self, request: Request, id: str) -> Response:
        """Your orders that you could offer, as the pool would show them."""
        requests, places = offering.choosable(self.get_object()), places_of()
        found = [{"reference": r.reference, "lot": as_lot(r.to_row(), places)} for r in requests]
        return Response(serializers.CandidateSerializer(found, many=True).data)

    @extend_schema(responses=serializers.OfferSerializer)
    @action(detail=True)
    def offer(self, request: Request, id: str) -> Response:
        return Response(
            serializers.OfferSerializer(get_object_or_404(OwnOffer, round=self.get_object())).data
        )

    @extend_schema(request=serializers.ChoiceSerializer, responses=serializers.OfferSerializer)
    @offer.mapping.put
    def make_offer(self, request: Request, id: str) -> Response:
        """With neither references nor vehicles, Groupage suggests what to offer."""
        round, choice = self.get_object(), self.validated(serializers.ChoiceSerializer)
        services.make_offer(round, offering.Choice(**choice), self.membership.user)
        return Response(serializers.OfferSerializer(OwnOffer.objects.get(round=round)).data)

    @extend_schema(responses={204: None})
    @offer.mapping.delete
    def sit_out(self, request: Request, id: str) -> Response:
        services.sit_out(self.get_object(), self.membership.user)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(responses=serializers.PoolEntrySerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def pool(self, request: Request, id: str) -> Response:
        """The lots with their present guide prices, for those who take part."""
        entries = pool_entries(Desk.of(self.get_object()))
        return Response(serializers.PoolEntrySerializer(entries, many=True).data)

    @extend_schema(responses=serializers.BatchSerializer(many=True))
    @action(detail=True, pagination_class=None, filter_backends=[])
    def bids(self, request: Request, id: str) -> Response:
        """Your own bids, in the batches in which they were placed."""
        batches = OwnBids.objects.filter(round=self.get_object())
        return Response(serializers.BatchSerializer(batches, many=True).data)

    @extend_schema(request=serializers.BidsSerializer, responses=serializers.PlacedSerializer)
    @bids.mapping.post
    def place_bids(self, request: Request, id: str) -> Response:
        """All of them or none. An error's row is the bid's place in the list, from 1."""
        round, sent = self.get_object(), self.validated(serializers.BidsSerializer)["bids"]
        stated = {row: StatedBid(**bid) for row, bid in enumerate(sent, 1)}
        warnings = services.place_bids(round, stated, self.membership.user)
        return Response(self.retrieve(request).data | {"warnings": warnings})

    @action(detail=True, methods=["delete"], url_path="bids/<uuid:batch>")
    def withdraw_bids(self, request: Request, id: str, batch: UUID) -> Response:
        services.withdraw_bids(self.get_object(), batch, self.membership.user)
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=serializers.ReadySerializer)
    @action(detail=True, methods=["post"])
    def ready(self, request: Request, id: str) -> Response:
        """Finish offering or bidding, or confirm the award."""
        round, stated = self.get_object(), self.validated(serializers.ReadySerializer)
        services.declare_ready(round, by=self.membership.user, **stated)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def decline(self, request: Request, id: str) -> Response:
        services.decline(self.get_object(), self.membership.user)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, id: str) -> Response:
        services.cancel(self.get_object(), self.membership.user)
        return self.retrieve(request)

    @extend_schema(responses=serializers.StatementSerializer)
    @action(detail=True)
    def statement(self, request: Request, id: str) -> Response:
        statement = statements.statement_of(self.get_object())
        if statement is None:
            raise Http404("You have no statement in this round.")
        return Response(serializers.StatementSerializer(statement).data)

    @file_export(detail=True)
    def export(self, request: Request, id: str, extension: str) -> HttpResponse:
        return statements.export(self.get_object(), extension)
