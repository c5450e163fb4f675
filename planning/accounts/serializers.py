from typing import Any

from rest_framework import serializers

from . import wording
from .models import Charge, Export, InvoiceLine
from .reports import By

Serializer = serializers.Serializer[Any]


def figure(decimals: int = 2, **options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(None, decimals, allow_null=True, read_only=True, **options)


def measure(text: str = "") -> serializers.FloatField:
    return serializers.FloatField(allow_null=True, read_only=True, help_text=text or None)


class PeriodSerializer(Serializer):
    since = serializers.DateField(default=None)
    until = serializers.DateField(default=None)

    def validate(self, asked: dict[str, Any]) -> dict[str, Any]:
        if asked["since"] and asked["until"] and asked["until"] < asked["since"]:
            raise serializers.ValidationError({"until": "The period ends before it begins."})
        return asked


class CustomerPeriodSerializer(PeriodSerializer):
    customer = serializers.CharField(default=None, allow_blank=True, help_text="Default: all.")


class GroupingSerializer(PeriodSerializer):
    by = serializers.ChoiceField(By.choices, default=By.CUSTOMER.value)


class GroupSerializer(GroupingSerializer):
    name = serializers.CharField(allow_blank=True, help_text="As the margins give it.")

    def validate(self, asked: dict[str, Any]) -> dict[str, Any]:
        if asked["by"] == By.WEEK:
            asked["name"] = serializers.DateField().run_validation(asked["name"])
        return super().validate(asked)


class ChargeSerializer(serializers.ModelSerializer[Charge]):
    request = serializers.UUIDField(source="request_id", help_text="The order, or its leg.")
    kind = serializers.CharField()
    amount, co2e_kg = figure(), figure(3)

    class Meta:
        model = Charge
        fields = "request", "kind", "name", "day", "amount", "co2e_kg", "is_default", "voided_at"


class WorkingSerializer(Serializer):
    part = serializers.CharField()
    text = serializers.CharField()
    amount = figure()


class InvoiceLineSerializer(serializers.ModelSerializer[InvoiceLine]):
    request = serializers.UUIDField(source="order_id", allow_null=True)
    amount = figure()

    class Meta:
        model = InvoiceLine
        fields = (
            *("request", "customer", "account", "day", "reference", "customer_reference", "lane"),
            *("amount", "is_correction", "has_proof", "signed_by"),
        )


class RequestAccountSerializer(Serializer):
    """Null stands for unknown. Prices are left out for a leg, and for a role that sees none."""

    cost, co2e_kg = figure(), figure(3)
    is_expected = serializers.BooleanField(help_text="Some of the cost is not booked yet.")
    has_default = serializers.BooleanField(help_text="The CO₂e rests on a default factor.")
    charges, voided = ChargeSerializer(many=True), ChargeSerializer(many=True)
    charged, margin = figure(), figure()
    working = WorkingSerializer(many=True, required=False)
    why_unpriced = serializers.CharField(required=False)
    invoiced = InvoiceLineSerializer(many=True, required=False)

    def to_representation(self, shown: dict[str, Any]) -> dict[str, Any]:
        return {k: v for k, v in super().to_representation(shown).items() if k in shown}


class MarginSerializer(Serializer):
    name = serializers.CharField(help_text="For a week, its Monday.")
    orders = serializers.IntegerField()
    unknown = serializers.IntegerField(help_text="Those with no price or no cost, and in no sum.")
    charged, cost, margin = figure(), figure(), figure()


class OrderMarginSerializer(Serializer):
    request = serializers.UUIDField(source="request_id")
    reference = serializers.CharField(source="request.reference")
    customer, lane = serializers.CharField(), serializers.CharField()
    day = serializers.DateField(allow_null=True)
    charged, cost, margin, co2e_kg = figure(), figure(), figure(), figure(3)


class UseSerializer(Serializer):
    name = serializers.CharField()
    routes = serializers.IntegerField()
    km, empty_km, fill = measure(), measure(), measure("The mean of its routes' fullest moments.")
    reported = serializers.IntegerField(help_text="The routes that the hours are of.")
    planned_hours, actual_hours = measure(), measure()


class SpendingSerializer(Serializer):
    means = serializers.CharField()
    jobs, unknown = serializers.IntegerField(), serializers.IntegerField()
    cost = figure()


class FleetSerializer(Serializer):
    total, vehicles = UseSerializer(), UseSerializer(many=True)
    by_means = SpendingSerializer(many=True)


class EmittedSerializer(Serializer):
    customer = serializers.CharField()
    orders, unknown = serializers.IntegerField(), serializers.IntegerField()
    co2e_kg, tonne_km, grams_per_tonne_km = figure(3), measure(), measure()
    default_share = measure("Of the CO₂e, in orders that rest on a default factor.")


class UnpricedSerializer(Serializer):
    request = serializers.UUIDField(source="pk")
    reference, customer = serializers.CharField(), serializers.CharField()
    why = serializers.SerializerMethodField()

    def get_why(self, order: Any) -> str:
        return wording.why_unpriced(order)


class InvoiceExportSerializer(serializers.ModelSerializer[Export]):
    amount = figure()

    class Meta:
        model = Export
        fields = "id", "number", "created_at", "by", "line_count", "amount", "currency"


class ChanceBandSerializer(Serializer):
    least, most, promised, achieved = measure(), measure(), measure(), measure()
    shipments = serializers.IntegerField()
    spread = measure("Twice the standard error. A smaller gap may be luck.")


class LatenessSerializer(Serializer):
    after, until = measure("Minutes later than expected."), measure()
    deliveries, share = serializers.IntegerField(), measure()


class PromisesSerializer(Serializer):
    door_to_door, routes = ChanceBandSerializer(many=True), LatenessSerializer(many=True)
    median_minutes_late = measure()
