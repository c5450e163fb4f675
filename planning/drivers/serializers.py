from typing import Any

from rest_framework import serializers

from planning.network.models import Failure
from planning.records.serializers import InstantField, NullIfBlank
from planning.solvers.routing.plan import Action
from planning.tracking.serializers import EvidenceSerializer, ProofSerializer

from .models import Report
from .planner import SECONDS

Serializer = serializers.Serializer[Any]
LINK_DAYS = 30


class PhoneReportSerializer(EvidenceSerializer):
    key = serializers.CharField(max_length=64)
    request = serializers.UUIDField()
    reference = serializers.CharField(max_length=100, default="")
    action = serializers.ChoiceField([action.value for action in Action])
    what = serializers.ChoiceField(Report.What.choices)
    reason = serializers.ChoiceField(Failure.choices, default=Failure.OTHER.value)
    at = InstantField()


class DriverReportSerializer(Serializer):
    id = serializers.UUIDField()
    driver = serializers.CharField(source="driver_name")
    request = serializers.UUIDField(source="request_id", allow_null=True)
    reference = serializers.CharField()
    action = serializers.CharField(help_text="pickup or delivery.")
    what = serializers.CharField(help_text="arrived, done or failed.")
    reason = NullIfBlank(help_text="Of a failure.")
    at = serializers.DateTimeField()
    created_at = serializers.DateTimeField()
    conflict = NullIfBlank(help_text="Why it was not recorded: recorded, moved or unfit.")
    is_recorded = serializers.BooleanField()
    needs_a_look = serializers.BooleanField()
    proof = ProofSerializer(allow_null=True)


class NewDriverLinkSerializer(Serializer):
    days = serializers.IntegerField(min_value=1, max_value=366, default=LINK_DAYS)


class WeekSerializer(Serializer):
    day = serializers.DateField(required=False, help_text="Any day of the week. Default: today.")


class RosteringSerializer(WeekSerializer):
    seconds = serializers.FloatField(min_value=0.1, max_value=600, default=SECONDS)
    iterations = serializers.IntegerField(min_value=1, max_value=10**6, required=False)


class DriverChoiceSerializer(Serializer):
    day = serializers.DateField()
    vehicle = serializers.CharField(max_length=120, help_text="Such as “Van #2”.")
    driver = serializers.CharField(max_length=100, allow_blank=True, help_text="Blank: nobody.")
    fixed = serializers.BooleanField(default=True, help_text="No search then changes it.")
    confirmed = serializers.BooleanField(default=False, help_text="Even if it breaks a rule.")


class RosteredRouteSerializer(Serializer):
    day = serializers.DateField(source="work.day")
    vehicle = serializers.CharField(source="work.vehicle")
    start = serializers.DateTimeField(source="work.start")
    end = serializers.DateTimeField(source="work.end")
    minutes = serializers.IntegerField(source="work.minutes", help_text="On duty.")
    needs = serializers.ListField(source="work.needs", child=serializers.CharField())
    driver = serializers.CharField(source="work.driver", allow_blank=True)
    is_fixed = serializers.BooleanField(source="work.is_fixed")
    faults = serializers.ListField(child=serializers.CharField())
    why_nobody = serializers.CharField(allow_blank=True)


class RosterSerializer(Serializer):
    monday = serializers.DateField()
    routes = RosteredRouteSerializer(source="entries", many=True)
