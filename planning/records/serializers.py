from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from typing import Any, ClassVar

from rest_framework import serializers

from planning.carriers.api import as_error
from planning.carriers.parsing import BoundedList
from planning.network.models import (
    Customer,
    Distance,
    Driver,
    Fulfilment,
    Holiday,
    Hub,
    Import,
    Location,
    PastLeg,
    PastLoad,
    Rate,
    Record,
    Request,
    Service,
    StandingOrder,
    Status,
    Subcontractor,
    Surcharge,
    Trip,
    Vehicle,
)
from planning.orders.splitting import MOST_HUBS, PLANNERS
from planning.tables import columns
from planning.tables.errors import Fault, TableError
from planning.tables.export import to_csv
from planning.tables.sheet import Cell
from planning.tables.table import Table
from planning.uploads.preview import Report

from . import selections

MAX_BULK = 5000


class LocationCode(serializers.CharField):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        code = super().run_validation(data)
        location = Location.objects.filter(code=code).first() if code else None
        if code and location is None:
            raise serializers.ValidationError("You have no location with that code.")
        return location


class InstantField(serializers.DateTimeField):
    def to_internal_value(self, value: Any) -> datetime:
        instant = super().to_internal_value(value)
        if not 1970 <= instant.year < 2200:
            raise serializers.ValidationError("That is not between the years 1970 and 2199.")
        return instant


class NullIfBlank(serializers.CharField):
    def __init__(self, help_text: str) -> None:
        super().__init__(read_only=True, allow_null=True, help_text=help_text)

    def to_representation(self, value: Any) -> Any:
        return value or None


def optional_check() -> serializers.BooleanField:
    """For the reports that took any time before there was a check, and still do unless asked."""
    text = "Send false to have a future time refused, and one that is days from the plan queried."
    return serializers.BooleanField(default=None, allow_null=True, help_text=text)


class RecordSerializer(serializers.Serializer[Any]):
    """Describes and writes a record. Input goes through its table, as a file's cells do."""

    table: ClassVar[Table[Any]]
    id = serializers.UUIDField(read_only=True)
    notices = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="In the reply to a change: what was assumed, and which accepted work it affects.",
    )
    notes = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="The same as notices."
    )

    def get_fields(self) -> dict[str, Any]:
        declared = super().get_fields()
        of_columns = {column.name: _field(column) for column in self.table.columns}
        return {"id": declared.pop("id"), **of_columns, **declared} | of_columns

    def to_representation(self, instance: Any) -> dict[str, Any]:
        """What is withheld is left out, so that sending the rest back does not clear it."""
        data, hidden = super().to_representation(instance), Record.withheld()
        return {name: value for name, value in data.items() if name not in hidden}

    def lines(self, data: Any) -> list[dict[str, Cell]]:
        if not isinstance(data, list) or not 1 <= len(data) <= MAX_BULK:
            raise TableError.of(f"Send a JSON list of 1 to {MAX_BULK:,} objects.")
        lines, faults = [], []
        for number, entry in enumerate(data, 1):
            try:
                lines.append(self.cells(entry))
            except TableError as error:
                faults += [replace(fault, row=number) for fault in error.faults]
        if faults:
            raise TableError(faults)
        return lines

    def cells(self, data: Any) -> dict[str, Cell]:
        if not isinstance(data, Mapping):
            raise TableError.of("Send a JSON object.")
        faults = [
            Fault("There is no such field.", name) for name in data if name not in self.fields
        ]
        cells = self.table.cells_of_json(data)
        for name, value in cells.items():
            if isinstance(value, bool | list | dict):
                faults.append(Fault("Send a string or a number.", name))
        if faults:
            raise TableError(faults)
        return cells


class InstantOrClockField(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return str(value.isoformat()).replace("+00:00", "Z")


def _field(column: columns.Column) -> Any:
    options: dict[str, Any] = {
        "required": column.required,
        "allow_null": not column.required,
        "help_text": f"{column.label}. {column.help}".strip(),
    }
    match column:
        case columns.Tags():
            return serializers.ListField(child=serializers.CharField(), **options)
        case columns.Extras():
            return serializers.DictField(child=serializers.CharField(allow_null=True), **options)
        case columns.Flag():
            return serializers.BooleanField(**options)
        case columns.Day():
            return serializers.DateField(**options)
        case columns.MomentOrClock():
            return InstantOrClockField(**options)
        case columns.Text():  # A place is written as its code.
            return serializers.CharField(max_length=column.max_length, **options)
        case columns.Whole():
            return serializers.IntegerField(
                min_value=column.least, max_value=column.most, **options
            )
        case columns.Degrees():
            return serializers.FloatField(min_value=column.least, max_value=column.most, **options)
        case columns.Number():
            return serializers.DecimalField(9 + column.decimals, column.decimals, **options)
        case columns.ClockTime():
            return serializers.TimeField(**options)
        case columns.Moment():
            return serializers.DateTimeField(**options)
    raise TypeError(f"no field for {column}")


def _figure(name: str, decimals: int, text: str) -> serializers.DecimalField:
    options: dict[str, Any] = {
        "read_only": True,
        "allow_null": True,
        "help_text": f"{text} Null: unknown.",
    }
    return serializers.DecimalField(None, decimals, source=f"account.{name}", **options)


class LocationSerializer(RecordSerializer):
    table = Location.table


class VehicleSerializer(RecordSerializer):
    table = Vehicle.table


class SubcontractorSerializer(RecordSerializer):
    table = Subcontractor.table


class DriverSerializer(RecordSerializer):
    table = Driver.table


class CustomerSerializer(RecordSerializer):
    table = Customer.table


class RateSerializer(RecordSerializer):
    table = Rate.table


class SurchargeSerializer(RecordSerializer):
    table = Surcharge.table


class HubSerializer(RecordSerializer):
    table = Hub.table


class DistanceSerializer(RecordSerializer):
    table = Distance.table


class RequestSerializer(RecordSerializer):
    table = Request.table
    status = serializers.ChoiceField(Status.choices, read_only=True)
    commitment = serializers.UUIDField(read_only=True, allow_null=True)
    owner_name = serializers.CharField(read_only=True, help_text="The partner that it belongs to.")
    partner_name = serializers.CharField(read_only=True, help_text="The partner that carries it.")
    fulfilment = serializers.ChoiceField(Fulfilment.choices, read_only=True, allow_blank=True)
    picked_up_at = serializers.DateTimeField(read_only=True, allow_null=True)
    delivered_at = serializers.DateTimeField(read_only=True, allow_null=True)
    vehicle = NullIfBlank(help_text="The vehicle or service that has it, or will have it next.")
    expected_pickup = serializers.DateTimeField(read_only=True, allow_null=True)
    expected_delivery = serializers.DateTimeField(read_only=True, allow_null=True)
    failed = NullIfBlank(help_text="“pickup” or “delivery”, until you retry or return it.")
    follow_up = NullIfBlank(help_text="“redelivery” or “return”, after a failed delivery.")
    is_split = serializers.BooleanField(read_only=True, help_text="It travels in legs.")
    parent = serializers.UUIDField(  # type: ignore[assignment]
        source="parent_id", read_only=True, allow_null=True, help_text="For a leg: its order."
    )
    position = serializers.IntegerField(read_only=True, allow_null=True, help_text="Of a leg.")
    charged = _figure("charged", 2, "Its price: the stated revenue, or by your rates.")
    cost = _figure("cost", 2, "Of all its legs and attempts.")
    margin = _figure("margin", 2, "Its price less its cost.")
    co2e_kg = _figure("co2e_kg", 3, "From well to wheel.")
    setback = NullIfBlank(
        help_text="Of a leg: what is amiss with its connection, such as “missed”."
    )


class SplitSerializer(serializers.Serializer[Any]):
    via = BoundedList(child=LocationCode(), min_length=1, max_length=MOST_HUBS, help_text="Hubs.")
    planners = BoundedList(
        child=serializers.ChoiceField(PLANNERS),
        max_length=MOST_HUBS + 1,
        default=list,
        help_text="One for each leg. Default: routes at the ends, and express between hubs.",
    )


class ServiceSerializer(RecordSerializer):
    table = Service.table


class TripSerializer(RecordSerializer):
    table = Trip.table


class PastLegSerializer(RecordSerializer):
    table = PastLeg.table


class PastLoadSerializer(RecordSerializer):
    table = PastLoad.table


class StandingOrderSerializer(RecordSerializer):
    table = StandingOrder.table


class HolidaySerializer(RecordSerializer):
    table = Holiday.table


class SelectionSerializer(serializers.Serializer[Any]):
    ids = BoundedList(child=serializers.UUIDField(), max_length=selections.MOST)
    action = serializers.CharField(help_text=f"One of {', '.join(selections.ACTIONS)}.")
    day = serializers.DateField(required=False, help_text="To move them to.")
    vehicle = serializers.CharField(
        default="", allow_blank=True, help_text="To pin them to. Blank: none."
    )


class OutcomeSerializer(serializers.Serializer[Any]):
    count = serializers.IntegerField()
    message = serializers.CharField()


class CopySerializer(serializers.Serializer[Any]):
    reference = serializers.CharField(required=False, help_text="Default: the original's, with -2.")
    day = serializers.DateField(required=False, help_text="To move its times to.")

    def validate_day(self, day: date) -> date:
        if not 1970 < day.year < 2199:
            raise serializers.ValidationError("That is not between the years 1970 and 2199.")
        return day


class JournalSerializer(serializers.ModelSerializer[Import]):
    class Meta:
        model = Import
        fields = (
            "id",
            "table_name",
            "file_name",
            "uploader",
            "created_at",
            "new",
            "changed",
            "undone_at",
        )


class NetworkSerializer(serializers.Serializer[Any]):
    network = serializers.CharField(allow_blank=True)
    services = serializers.IntegerField(read_only=True)
    places = serializers.IntegerField(read_only=True)


class StatusChangeSerializer(serializers.Serializer[Any]):
    status = serializers.ChoiceField(Status.choices)
    at = InstantField(required=False, help_text="Default: now. No offset: UTC.")
    confirmed = optional_check()


class UploadSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(max_length=255)
    preview = serializers.BooleanField(default=False, help_text="Check and count; store nothing.")
    read = BoundedList(
        child=serializers.RegexField(r"^.+=.+$", max_length=400),
        default=list,
        max_length=500,
        help_text="Each settles what the file leaves open, such as dates=day-first.",
    )

    def validate_read(self, entries: list[str]) -> list[list[str]]:
        return [entry.rsplit("=", 1) for entry in entries]


class ImportSerializer(serializers.Serializer[Any]):
    new = serializers.IntegerField()
    changed = serializers.IntegerField()
    unchanged = serializers.IntegerField()
    notes = serializers.ListField(child=serializers.CharField())
    new_place_count = serializers.IntegerField()
    doubts = serializers.DictField(child=serializers.CharField(), help_text="By a place's code.")
    import_id = serializers.UUIDField(allow_null=True, help_text="To undo it by.")
    left_out = serializers.IntegerField(source="leftovers.count", help_text="With faulty=skip.")
    left_out_errors = serializers.SerializerMethodField()
    left_out_csv = serializers.SerializerMethodField(help_text="Those rows, with their errors.")

    def get_left_out_errors(self, report: Report) -> list[dict[str, Any]]:
        return list(map(as_error, report.leftovers.faults))

    def get_left_out_csv(self, report: Report) -> str:
        return to_csv(report.leftovers.grid, report.leftovers.separator).decode("utf-8-sig")
