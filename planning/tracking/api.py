from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import status
from rest_framework.request import Request as ApiRequest
from rest_framework.response import Response

from planning.carriers.api import CarrierViewSet
from planning.carriers.models import Role
from planning.network.models import Request

from . import links, mails, proofs
from .models import Mailing, Picture
from .serializers import EvidenceSerializer, LinkSerializer, MailingSerializer, ProofSerializer
from .views import as_file


class TrackingLinkViewSet(CarrierViewSet):
    serializer_class = LinkSerializer

    @extend_schema(request=None)
    def create(self, request: ApiRequest, id: UUID) -> Response:
        """The page on which a customer follows the order. Asking again gives the same one."""
        link = links.for_request(get_object_or_404(Request, pk=id))
        return Response(self.get_serializer(link).data, status.HTTP_201_CREATED)

    def destroy(self, request: ApiRequest, id: UUID) -> Response:
        links.revoke(request=get_object_or_404(Request, pk=id).whole)
        return Response(status=status.HTTP_204_NO_CONTENT)


class ProofViewSet(CarrierViewSet):
    serializer_class = ProofSerializer
    pagination_class, filter_backends = None, ()

    def list(self, request: ApiRequest, id: UUID) -> Response:
        """Of the order's pickups, deliveries and failed attempts, unless those were undone."""
        found = proofs.of_all_stops(get_object_or_404(Request, pk=id))
        standing = [proof for entry, proof in found if not entry.is_undone]
        return Response(self.get_serializer(standing, many=True).data)

    @extend_schema(request=EvidenceSerializer, responses={201: ProofSerializer})
    def create(self, request: ApiRequest, id: UUID) -> Response:
        """Add a proof to an order that is delivered. Pictures need a multipart body."""
        record = get_object_or_404(Request, pk=id)
        proof = proofs.add(record, proofs.evidence(**self.validated(EvidenceSerializer)))
        return Response(self.get_serializer(proof).data, status.HTTP_201_CREATED)

    @extend_schema(responses={(200, "image/*"): OpenApiTypes.BINARY})
    def picture(self, request: ApiRequest, id: UUID) -> HttpResponse:
        return as_file(Picture.objects.all(), id)


class MailingViewSet(CarrierViewSet):
    """Which mails go to an order's `notify_email`."""

    serializer_class = MailingSerializer
    role_to_write = Role.OWNER

    def retrieve(self, request: ApiRequest) -> Response:
        return Response(self.get_serializer(Mailing.current()).data)

    def partial_update(self, request: ApiRequest) -> Response:
        given = MailingSerializer(data=request.data, partial=True)
        given.is_valid(raise_exception=True)
        mails.configure(self.membership.user, **given.validated_data)
        return self.retrieve(request)


urlpatterns = [
    path(
        "requests/<uuid:id>/tracking-link/",
        TrackingLinkViewSet.as_view({"post": "create", "delete": "destroy"}),
        name="tracking-link",
    ),
    path(
        "requests/<uuid:id>/proofs/",
        ProofViewSet.as_view({"get": "list", "post": "create"}),
        name="proofs",
    ),
    path("pictures/<uuid:id>/", ProofViewSet.as_view({"get": "picture"}), name="picture"),
    path(
        "customer-mails/",
        MailingViewSet.as_view({"get": "retrieve", "patch": "partial_update"}),
        name="customer-mails",
    ),
]
