from typing import Any

from rest_framework import serializers

from planning.records.serializers import InstantField, LocationCode
from planning.runs.models import MAX_SEED
from planning.scheduled.movements import MAX_DELAY_MINUTES

from .batch import Aim, Method
from .forms import MAX_AMOUNT, MAX_SECONDS

Serializer = serializers.Serializer[Any]


def amount(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(15, 3, **options)


class SettingsSerializer(Serializer):
    method = serializers.ChoiceField([method.value for method in Method], required=False)
    aim = serializers.ChoiceField([aim.value for aim in Aim], required=False)
    allow_late = serializers.BooleanField(required=False)
    late_penalty = serializers.FloatField(min_value=0, max_value=MAX_AMOUNT, required=False)
    familiarity = serializers.FloatField(min_value=0, max_value=1, required=False)
    risk = serializers.FloatField(
        min_value=0, max_value=1, required=False, help_text="Of overrunning a capacity."
    )
    with_curves = serializers.BooleanField(required=False)


class ExpressBatchSerializer(Serializer):
    network = serializers.CharField(required=False, allow_blank=True, help_text="Default: all.")
    until = InstantField(required=False, help_text="Plan the orders ready by then.")
    settings = SettingsSerializer(required=False)
    seconds = serializers.IntegerField(min_value=1, max_value=MAX_SECONDS, required=False)
    iterations = serializers.IntegerField(min_value=0, max_value=10**9, required=False)
    seed = serializers.IntegerField(min_value=0, max_value=MAX_SEED, default=0)


class RollingSerializer(Serializer):
    every_minutes = serializers.IntegerField(min_value=5, max_value=7 * 24 * 60, default=60)
    hours_ahead = serializers.IntegerField(min_value=0, max_value=14 * 24, default=12)
    accepts = serializers.BooleanField(default=False)
    next_at = serializers.DateTimeField(read_only=True)


class MovementSerializer(Serializer):
    id = serializers.UUIDField(read_only=True)
    service = serializers.CharField(max_length=40)
    origin = LocationCode()
    scheduled = InstantField()
    destination = serializers.CharField(read_only=True)
    departs = serializers.DateTimeField(read_only=True)
    arrives = serializers.DateTimeField(read_only=True)
    departed_at = serializers.DateTimeField(read_only=True, allow_null=True)
    arrived_at = serializers.DateTimeField(read_only=True, allow_null=True)
    is_cancelled = serializers.BooleanField(read_only=True)
    shipment_count = serializers.IntegerField(read_only=True)
    booked_kg = amount(read_only=True)
    booked_m3 = amount(read_only=True)
    limit_kg = amount(read_only=True, allow_null=True)
    capacity_m3 = amount(read_only=True, allow_null=True)


class DisruptionSerializer(Serializer):
    cancelled = serializers.BooleanField(default=False)
    delay_minutes = serializers.IntegerField(
        min_value=0, max_value=MAX_DELAY_MINUTES, required=False
    )
    capacity_kg = amount(min_value=0, max_value=MAX_AMOUNT, required=False)
    at = InstantField(required=False, help_text="When it became known. Default: now.")
    has_left = serializers.BooleanField(
        default=None, allow_null=True, help_text="For a delay. Default: by reports, or the clock."
    )


class ReplanSerializer(Serializer):
    run = serializers.UUIDField(allow_null=True, help_text="Null if no order needs a new route.")
