from typing import Any

from rest_framework import serializers

from planning.carriers.parsing import BoundedList
from planning.network.serializers import InstantField, optional_check
from planning.runs.api import RunHeaderSerializer
from planning.runs.models import MAX_SEED
from planning.solvers.routing.plan import Action

from .comparisons import MAX_LEVELS, MAX_PEAK_FACTOR
from .events import MAX_DELAY_MINUTES, AtStop, Trouble
from .forms import MAX_LEVEL, SETTINGS
from .models import Board
from .punctuality import DEFAULT_DAYS, MAX_DAYS

Serializer = serializers.Serializer[Any]
STOP_EVENTS = [event.value for event in AtStop]
TROUBLES = [event.value for event in Trouble]


class BoardSettingsSerializer(serializers.ModelSerializer[Board]):
    class Meta:
        model = Board
        fields = ("is_live", *SETTINGS)


class BoardStopSerializer(Serializer):
    reference = serializers.CharField(source="call.request")
    action = serializers.CharField(source="call.action")
    location = serializers.CharField(source="call.place")
    state = serializers.CharField(help_text="planned, heading, arrived or done")
    arrival = serializers.DateTimeField()
    start = serializers.DateTimeField()
    departure = serializers.DateTimeField()


class UnitSerializer(Serializer):
    name = serializers.CharField()
    is_broken = serializers.BooleanField(source="tour.is_broken")
    stops = BoardStopSerializer(many=True)


class DaySerializer(Serializer):
    settings = BoardSettingsSerializer(source="board")
    punctuality = serializers.FloatField(allow_null=True)
    vehicles = UnitSerializer(source="units", many=True)
    waiting = serializers.ListField(child=serializers.CharField())
    run = RunHeaderSerializer(source="board.run", allow_null=True, help_text="The last replanning.")


class StopEventSerializer(Serializer):
    reference = serializers.CharField(max_length=100)
    action = serializers.ChoiceField([action.value for action in Action])
    event = serializers.ChoiceField(STOP_EVENTS)
    at = InstantField(required=False, help_text="Default: now.")
    confirmed = optional_check()


class TroubleSerializer(Serializer):
    vehicle = serializers.CharField(max_length=120, help_text="Such as “Van #2”.")
    event = serializers.ChoiceField(TROUBLES)
    minutes = serializers.IntegerField(min_value=0, max_value=MAX_DELAY_MINUTES, required=False)
    at = InstantField(required=False, help_text="Default: now.")
    key = serializers.CharField(max_length=100, required=False, help_text="Counts once.")


class BoardEventSerializer(Serializer):
    id = serializers.UUIDField()
    at = serializers.DateTimeField()
    text = serializers.CharField()


class OrderSerializer(Serializer):
    reference = serializers.CharField(source="request")
    subcontractor = serializers.UUIDField(source="subcontractor_id", allow_null=True)
    price = serializers.DecimalField(20, 2)
    created_at = serializers.DateTimeField()
    state = serializers.CharField()


class OrderListSerializer(Serializer):
    subcontractor = serializers.UUIDField(default=None, help_text="Default: orders naming none.")


class WhatIfSerializer(Serializer):
    day = serializers.DateField()
    tariff_levels = BoundedList(
        child=serializers.FloatField(min_value=0, max_value=MAX_LEVEL),
        min_length=1,
        max_length=MAX_LEVELS,
        required=False,
    )
    peak_factor = serializers.FloatField(min_value=1, max_value=MAX_PEAK_FACTOR, required=False)
    peak_start = serializers.TimeField(required=False)
    peak_hours = serializers.IntegerField(min_value=1, max_value=12, required=False)
    iterations = serializers.IntegerField(min_value=0, max_value=100_000, required=False)
    seed = serializers.IntegerField(min_value=0, max_value=MAX_SEED, default=0)


class ReplaysSerializer(Serializer):
    runs = RunHeaderSerializer(many=True)


class PeriodSerializer(Serializer):
    days = serializers.IntegerField(min_value=1, max_value=MAX_DAYS, default=DEFAULT_DAYS)


class TallySerializer(Serializer):
    name = serializers.CharField()
    delivered = serializers.IntegerField()
    on_time = serializers.IntegerField()


class PunctualitySerializer(Serializer):
    since = serializers.DateField()
    total = TallySerializer()
    by_day = TallySerializer(many=True)
    by_customer = TallySerializer(many=True)
    by_fulfilment = TallySerializer(many=True)
