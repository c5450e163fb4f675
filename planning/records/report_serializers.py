"""Events and reports in the API."""

from datetime import datetime
from typing import Any

from rest_framework import serializers

from planning.carriers.actors import Source
from planning.network.models import EventKind, Failure, Location, RequestEvent, Status
from planning.orders import reports, wording
from planning.orders.timeline import Entry
from planning.scheduled.voyages import End
from planning.solvers.routing.plan import Action

from .serializers import InstantField, LocationCode

Serializer = serializers.Serializer[Any]


class RequestEventSerializer(Serializer):
    number = serializers.IntegerField(
        help_text="Rises within your carrier. Ask for those after it."
    )
    request = serializers.UUIDField(source="request_id")
    reference = serializers.CharField(source="request.reference")
    kind = serializers.ChoiceField(EventKind.choices)
    at = serializers.DateTimeField(help_text="When it happened. For a correction, the right time.")
    created_at = serializers.DateTimeField(help_text="When it was recorded.")
    place = serializers.CharField(allow_null=True)
    status = serializers.ChoiceField(Status.choices, help_text="The order's, afterwards.")
    commitment = serializers.UUIDField(allow_null=True)
    voyage = serializers.UUIDField(allow_null=True, help_text="The departure or the sailing.")
    corrects = serializers.IntegerField(allow_null=True, help_text="An earlier event's number.")
    source = serializers.ChoiceField(Source.choices)  # type: ignore[assignment]
    actor = serializers.CharField()
    data = serializers.JSONField()  # type: ignore[assignment]
    text = serializers.SerializerMethodField(help_text="For people. Its wording may change.")

    def get_text(self, event: RequestEvent) -> str:
        return wording.sentence(Entry(event))


class ReportSerializer(Serializer):
    at = InstantField(required=False, help_text="Default: now. No offset: UTC.")
    confirmed = serializers.BooleanField(
        default=False, help_text="Take it even if it is unlikely, such as days from the plan."
    )


class FailureSerializer(ReportSerializer):
    action = serializers.ChoiceField([action.value for action in Action])
    reason = serializers.ChoiceField(Failure.choices)
    note = serializers.CharField(max_length=200, allow_blank=True, default="")


class FollowUpSerializer(Serializer):
    day = serializers.DateField()
    place = LocationCode(required=False, help_text="Where the goods wait. Default: the depot.")
    to = LocationCode(required=False, help_text="Default: the destination, or else the sender.")


class CorrectionSerializer(ReportSerializer):
    at = InstantField(help_text="The right time. No offset: UTC.")


class VoyageCorrectionSerializer(ReportSerializer):
    end = serializers.ChoiceField([end.value for end in End])
    at = InstantField(allow_null=True, help_text="The right time, or null to undo the report.")


def time_of(report: dict[str, Any], place: Location, planned: datetime | None) -> datetime:
    return reports.likely(report.get("at"), planned, place, report["confirmed"])
