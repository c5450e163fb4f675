from dataclasses import asdict
from typing import Any

from rest_framework import serializers

from planning.carriers.parsing import BoundedDict, BoundedList
from planning.records.report_serializers import ReportSerializer
from planning.records.serializers import LocationCode
from planning.runs.models import MAX_SEED
from planning.solvers.consolidation import problem

from . import corridors, policies
from .drafts import Call, Draft
from .forms import METHODS
from .inputs import Schedule
from .models import MAX_TRANSIT_HOURS, USUAL_DEPARTURE, USUAL_TRANSIT_HOURS, Corridor, Sailing
from .results import Way

Serializer = serializers.Serializer[Any]
MAX_TRIPS = 2**problem.MAX_TABLE_TERMINALS


def price(**options: Any) -> serializers.DecimalField:
    return serializers.DecimalField(9, 2, min_value=0, **options)


def weekdays() -> serializers.ListField:
    day = serializers.IntegerField(min_value=0, max_value=6)
    return BoundedList(child=day, default=[*problem.EVERY_DAY], help_text="Monday is 0.")


class SharesField(BoundedDict):
    child = serializers.FloatField()

    def to_internal_value(self, data: Any) -> Any:
        shares = super().to_internal_value(data)
        if odd := [key for key in shares if not (key.isdecimal() and len(key) < 10)]:
            raise serializers.ValidationError(f"“{odd[0][:40]}” is not a whole number.")
        return {int(key): share for key, share in shares.items()}

    def to_representation(self, value: Any) -> Any:
        return super().to_representation(dict(value))


class ArrivalsSerializer(Serializer):
    freights_per_day = SharesField(help_text="The share of each number, adding up to 1.")
    release_days = SharesField()
    window_days = SharesField()
    weekdays = weekdays()


class TerminalSerializer(Serializer):
    location = LocationCode()
    truck_price = price()
    km = serializers.FloatField(default=None, allow_null=True)
    share = serializers.FloatField(default=None, allow_null=True)


class TripModelSerializer(Serializer):
    fixed, per_stop, per_km = price(default=0), price(default=0), price(default=0)


class TripCostSerializer(Serializer):
    destinations = BoundedList(
        child=serializers.CharField(max_length=40), max_length=problem.MAX_TERMINALS
    )
    cost = price()


class PolicyInForceSerializer(Serializer):
    run = serializers.UUIDField(allow_null=True)
    status = serializers.CharField(help_text="untrained, stale, simple or trained")


class CorridorSerializer(Serializer):
    id = serializers.UUIDField(read_only=True)
    name = serializers.CharField(max_length=100)
    origin = LocationCode()
    capacity = serializers.IntegerField()
    sailing_days = weekdays()
    departs_at = serializers.TimeField(default=USUAL_DEPARTURE)
    transit_hours = serializers.IntegerField(
        min_value=0, max_value=MAX_TRANSIT_HOURS, default=USUAL_TRANSIT_HOURS
    )
    terminals = TerminalSerializer(many=True, max_length=problem.MAX_TERMINALS)  # type: ignore[call-arg]
    trip_model = TripModelSerializer(required=False)
    trip_costs = TripCostSerializer(many=True, required=False, max_length=MAX_TRIPS)  # type: ignore[call-arg]
    arrivals = ArrivalsSerializer(required=False, help_text="Default: fitted to past orders.")
    reserves_requests = serializers.BooleanField(
        default=None,
        allow_null=True,
        help_text="Whether other planners leave its containers alone. At first: yes.",
    )
    policy = PolicyInForceSerializer(read_only=True)
    notes = serializers.ListField(
        child=serializers.CharField(),
        read_only=True,
        help_text="The accepted work that a change affects.",
    )

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        if not data.get("trip_model") and not data.get("trip_costs"):
            raise serializers.ValidationError("Give a trip_model or trip_costs.")
        return data

    def to_representation(self, corridor: Corridor) -> dict[str, Any]:
        draft, training = corridors.draft_of(corridor), policies.in_force(corridor)
        status = policies.status(training, corridor.terms())
        policy = {"run": training and training.pk, "status": status}
        whole = {"id": corridor.pk, **vars(draft), **asdict(draft.schedule), "policy": policy}
        return super().to_representation(whole | {"notes": corridor.notes})


def as_draft(data: dict[str, Any]) -> Draft:
    rates, trips = data.get("trip_model", {}), data.get("trip_costs", ())
    return Draft(
        **{name: data[name] for name in ("name", "origin", "capacity", "sailing_days")},
        schedule=Schedule(data["departs_at"], data["transit_hours"]),
        terminals=[Call(**terminal) for terminal in data["terminals"]],
        trip_model=problem.TripModel(**{rate: float(amount) for rate, amount in rates.items()}),
        trip_costs=[problem.TripCost(tuple(t["destinations"]), float(t["cost"])) for t in trips],
        arrivals=problem.Arrivals.of(**data["arrivals"]) if "arrivals" in data else None,
        reserves_requests=data.get("reserves_requests"),
    )


class TrainingSerializer(Serializer):
    method = serializers.ChoiceField(METHODS, default=problem.Method.LEARNED.value)
    iterations = serializers.IntegerField(
        min_value=1, max_value=policies.MAX_ITERATIONS, required=False
    )
    with_paper = serializers.BooleanField(default=False)
    seed = serializers.IntegerField(min_value=0, max_value=MAX_SEED, default=0)


class FitSerializer(Serializer):
    file = serializers.FileField(
        max_length=255, required=False, help_text="Past orders. Default: those that are stored."
    )


class LoadListSerializer(Serializer):
    day = serializers.DateField(required=False, help_text="Default: the next that needs a list.")


class WaySerializer(Serializer):
    reference = serializers.CharField(max_length=100)
    way = serializers.ChoiceField([way.value for way in Way])


class SailingSerializer(serializers.ModelSerializer[Sailing]):
    class Meta:
        model = Sailing
        fields = (
            *("id", "day", "run_id", "capacity", "loaded", "trucked", "trip_cost", "truck_cost"),
            *("departed_at", "arrived_at"),
        )


class ArrivalSerializer(ReportSerializer):
    terminal = LocationCode(required=False, help_text="Default: all at which it has yet to unload.")
