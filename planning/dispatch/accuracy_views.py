"""The accuracy of plans, on its page and in the API."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from planning.carriers.access import MemberRequest, requires
from planning.carriers.api import CarrierViewSet
from planning.carriers.errors import Refused
from planning.carriers.models import Role
from planning.carriers.parsing import BoundedList
from planning.network.models import Vehicle

from . import accuracy

MOST_PLACES = 100
Serializer = serializers.Serializer[Any]


class HourSerializer(Serializer):
    hour = serializers.IntegerField(help_text="In which the drives began, on your clock.")
    count = serializers.IntegerField()
    off = serializers.FloatField(help_text="0.2: the median drive took a fifth longer.")
    percent = serializers.IntegerField(allow_null=True, help_text="The right share of the speed.")


class StayTimesSerializer(Serializer):
    location = serializers.UUIDField(source="place.pk")
    code = serializers.CharField(source="place.code")
    count = serializers.IntegerField()
    planned = serializers.DurationField()
    actual = serializers.DurationField()
    minutes = serializers.IntegerField(allow_null=True, help_text="The right handling time.")


class AccuracySerializer(Serializer):
    by_hour = HourSerializer(many=True)
    by_place = StayTimesSerializer(many=True)
    speeds = serializers.CharField(help_text="For a vehicle's `hourly_speeds`.")


class TimesCorrectionSerializer(Serializer):
    vehicles = BoundedList(child=serializers.UUIDField(), default=list, help_text="Their ids.")
    places = BoundedList(child=serializers.UUIDField(), default=list)


class AccuracyViewSet(CarrierViewSet):
    @extend_schema(responses=AccuracySerializer)
    def retrieve(self, request: Request) -> Response:
        """How far planned drives and stays were from the reported ones."""
        return Response(AccuracySerializer(accuracy.report()).data)

    @extend_schema(request=TimesCorrectionSerializer, responses=AccuracySerializer)
    def correct(self, request: Request) -> Response:
        """Give vehicles the `speeds`, and places their `minutes`."""
        accuracy.correct(self.membership.user, **self.validated(TimesCorrectionSerializer))
        return self.retrieve(request)


@requires(Role.VIEWER)
def page(request: MemberRequest) -> HttpResponse:
    found = accuracy.report()
    vehicles = Vehicle.objects.exclude(hourly_speeds=found.speeds) if found.speeds else ()
    context = {
        "report": found,
        "places": found.by_place[:MOST_PLACES],
        "vehicles": vehicles,
        "can_correct": vehicles or any(row.minutes is not None for row in found.by_place),
        "days": accuracy.DAYS,
        "least": accuracy.LEAST_TIMINGS,
    }
    return render(request, "dispatch/accuracy.html", context)


@requires(Role.DISPATCHER)
@require_POST
def correct(request: MemberRequest) -> HttpResponse:
    wish = TimesCorrectionSerializer(data=request.POST)
    if not wish.is_valid():
        raise Refused("Choose among the vehicles and places on the page.")
    notes = accuracy.correct(request.user, **wish.validated_data)
    messages.success(request, " ".join(["New plans use the corrected times.", *notes[:5]]))
    return redirect("dispatch:accuracy")
