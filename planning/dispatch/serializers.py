from typing import Any

import msgspec
from rest_framework import serializers

from planning.carriers.parsing import BoundedList
from planning.records.serializers import InstantField, optional_check
from planning.runs.api import RunHeaderSerializer
from planning.runs.models import MAX_SEED
from planning.solvers.routing.plan import Action

from .comparisons import MAX_LEVELS, MAX_PEAK_FACTOR
from .engine.draft import Verdict
from .forms import MAX_LEVEL, SETTINGS
from .models import Amendment, Board
from .punctuality import DEFAULT_DAYS, MAX_DAYS
from .stop_reports import MAX_DELAY_MINUTES, AtStop, Trouble
from .wishes import Kind, Wish

MOST_AT_ONCE = 200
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
    out_until = serializers.DateTimeField(
        source="tour.out_until", allow_null=True, help_text="Set if it is taken out."
    )
    stops = BoardStopSerializer(many=True)


class DateSerializer(Serializer):
    day = serializers.DateField(default=None, help_text="Today or later. Default: today.")


class DaySerializer(Serializer):
    day = serializers.DateField(source="date")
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


class StepSerializer(Serializer):
    reference = serializers.CharField(max_length=100)
    action = serializers.ChoiceField([action.value for action in Action])

    def to_internal_value(self, data: Any) -> tuple[str, Action]:
        step = super().to_internal_value(data)
        return step["reference"], Action(step["action"])


class WishSerializer(DateSerializer):
    NEEDS = {
        Kind.PLACE: ("references", "vehicle"),
        Kind.MOVE: ("stops", "vehicle"),
        Kind.UNPLAN: ("references",),
        Kind.CANCEL: ("references",),
        Kind.SWAP: ("vehicle", "other"),
        Kind.TAKE_OUT: ("vehicle",),
        Kind.PUT_BACK: ("vehicle",),
    }

    kind = serializers.ChoiceField([kind.value for kind in NEEDS])
    references = BoundedList(
        child=serializers.CharField(max_length=100),
        max_length=MOST_AT_ONCE,
        required=False,
        help_text="To place where they fit best, to unplan or to cancel.",
    )
    stops = BoundedList(
        child=StepSerializer(), max_length=2 * MOST_AT_ONCE, required=False, help_text="To move."
    )
    vehicle = serializers.CharField(max_length=120, required=False, help_text="Such as “Van #2”.")
    before = StepSerializer(
        required=False, allow_null=True, help_text="Where moved stops go. Default: last."
    )
    other = serializers.CharField(max_length=120, required=False, help_text="To swap with.")
    seen = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        required=False,
        help_text="By reference, its vehicle as you know it. Answers 409 if that has changed.",
    )
    preview = serializers.BooleanField(default=False, help_text="Change nothing.")
    confirmed = serializers.BooleanField(default=False, help_text="Even if it breaks a rule.")

    def validate(self, data: dict[str, Any]) -> dict[str, Any]:
        kind = Kind(data["kind"])
        if lacking := [name for name in self.NEEDS[kind] if not data.get(name)]:
            raise serializers.ValidationError(dict.fromkeys(lacking, f"“{kind}” needs this."))
        given = {name: data[name] for name in (*self.NEEDS[kind], "before", "seen") if name in data}
        lists = {name: tuple(dict.fromkeys(v)) for name, v in given.items() if isinstance(v, list)}
        given |= lists
        return data | {"wish": Wish(kind, **given)}


class VerdictSerializer(Serializer):
    added_cost = serializers.DecimalField(20, 2)
    added_km = serializers.FloatField()
    faults = serializers.ListField(child=serializers.CharField())
    routes = serializers.SerializerMethodField(help_text="Those that change, as in a plan.")

    def get_routes(self, verdict: Verdict) -> list[dict[str, Any]]:
        return list(msgspec.to_builtins(verdict.plan.routes))


class AmendmentSerializer(serializers.ModelSerializer[Amendment]):
    kind = serializers.CharField(help_text="As it was asked for, or “proposed” for a run.")
    run = serializers.UUIDField(source="run_id", allow_null=True)

    class Meta:
        model = Amendment
        fields = (
            *("id", "day", "kind", "by", "references", "vehicles", "added_cost", "run"),
            *("created_at", "undone_at"),
        )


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
