import django_filters
from django import forms
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, status
from rest_framework.decorators import action
from rest_framework.request import Request as ApiRequest
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from planning.carriers.api import CarrierViewSet
from planning.network.models import EventKind, RequestEvent
from planning.orders import corrections
from planning.orders.timeline import Entry

from .report_serializers import CorrectionSerializer, RequestEventSerializer, time_of

CORRECTIONS = {201: RequestEventSerializer(many=True)}


class WholeNumberFilter(django_filters.NumberFilter):
    field_class = forms.IntegerField


class EventFilter(django_filters.FilterSet):
    after = WholeNumberFilter(
        "number", "gt", min_value=0, max_value=2**62, label="The last number that you have seen"
    )
    reference = django_filters.CharFilter("request__reference")
    kind = django_filters.ChoiceFilter(choices=EventKind.choices)


class EventViewSet(mixins.ListModelMixin, CarrierViewSet):
    """What has happened to your orders, in the sequence in which it was recorded."""

    serializer_class = RequestEventSerializer
    filterset_class = EventFilter
    lookup_field = lookup_url_kwarg = "number"
    lookup_value_converter = "int"

    def get_queryset(self) -> QuerySet[RequestEvent]:
        if self.is_describing:
            return RequestEvent.objects.none()
        return RequestEvent.objects.select_related("request", "place")

    @extend_schema(request=CorrectionSerializer, responses=CORRECTIONS)
    @action(detail=True, methods=["post"], pagination_class=None, filter_backends=[])
    def correct(self, request: ApiRequest, number: int) -> Response:
        """Give a report another time. It stays in the list, and a correction is added."""
        event = self.get_object()
        planned = corrections.planned_for(event.request, Entry(event))
        at = time_of(
            self.validated(CorrectionSerializer), event.place or event.request.origin, planned
        )
        return self._created(corrections.correct(event.request, number, at))

    @extend_schema(request=None, responses=CORRECTIONS)
    @action(detail=True, methods=["post"], pagination_class=None, filter_backends=[])
    def undo(self, request: ApiRequest, number: int) -> Response:
        """Take an order's latest report back. It stays in the list, and a correction is added."""
        return self._created(corrections.correct(self.get_object().request, number, None))

    def _created(self, events: QuerySet[RequestEvent]) -> Response:
        return Response(self.get_serializer(events, many=True).data, status.HTTP_201_CREATED)


router = SimpleRouter(use_regex_path=False)
router.register("events", EventViewSet, basename="events")
urlpatterns = router.urls
