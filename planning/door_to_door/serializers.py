from typing import Any

from rest_framework import serializers

from planning.records.serializers import InstantField, LocationCode, optional_check

from .forms import MAX_LATE_COST
from .milestones import Event
from .models import Milestone, Preference, Shipment

Serializer = serializers.Serializer[Any]


class AskSerializer(Serializer):
    request = serializers.UUIDField(help_text="The id of an open order with a due time.")
    late_cost = serializers.FloatField(min_value=0, max_value=MAX_LATE_COST, required=False)


class BookSerializer(Serializer):
    run = serializers.UUIDField()
    option = serializers.IntegerField(help_text="Its place in the run's options, from 1.")


class EventSerializer(Serializer):
    event = serializers.ChoiceField([event.value for event in Event])
    at = InstantField(required=False, help_text="For a delay, the expected arrival.")
    confirmed = optional_check()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["event"] == Event.DELAYED and "at" not in attrs:
            raise serializers.ValidationError({"at": "Say when it is now expected to arrive."})
        return attrs


class MilestoneSerializer(serializers.ModelSerializer[Milestone]):
    class Meta:
        model = Milestone
        fields = ("at", "text")


class ShipmentSerializer(serializers.ModelSerializer[Shipment]):
    request = serializers.UUIDField(source="request_id")
    reference = serializers.CharField(source="request.reference")
    place = serializers.CharField()
    booked = serializers.JSONField(source="move_data")
    has_dropped = serializers.BooleanField()
    milestones = MilestoneSerializer(many=True)

    class Meta:
        model = Shipment
        fields = (
            *("id", "request", "reference", "stage", "place", "booked", "run_id"),
            *("promised", "chance", "has_dropped", "milestones"),
        )


class PreferenceSerializer(serializers.ModelSerializer[Preference]):
    location = LocationCode(required=False, allow_null=True, help_text="Null: everywhere else.")

    class Meta:
        model = Preference
        fields = ("id", "location", "late_cost", "cost_per_hour_late", "recovery_cost", "alpha")


class AgreementSerializer(Serializer):
    id = serializers.UUIDField(read_only=True)
    location = LocationCode()
    partner = serializers.CharField(read_only=True, allow_null=True)


class SecretSerializer(Serializer):
    secret = serializers.CharField()


class AgreeSerializer(SecretSerializer):
    location = LocationCode()
