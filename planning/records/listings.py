"""The columns of the list pages."""

from calendar import day_abbr
from datetime import datetime, time
from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.utils.html import format_html

from planning.carriers.templatetags.pages import moment_in_cell
from planning.formats import moment, money, number, time_of_day
from planning.network.models import Location, Request, Vehicle
from planning.tables.addresses import Address

NUMERIC = {"th": {"class": "numeric"}, "td": {"class": "numeric"}}


class NumberColumn(tables.Column):
    attrs = NUMERIC

    def render(self, value: Decimal) -> str:
        return number(value, 4)


class MoneyColumn(NumberColumn):
    def render(self, value: Decimal) -> str:
        return money(value)


class TagsColumn(tables.Column):
    def __init__(self) -> None:
        super().__init__(orderable=False)

    def render(self, value: list[str]) -> str:
        return ", ".join(value)


class WeekdaysColumn(tables.Column):
    attrs = {"td": {"class": "nowrap"}}

    def render(self, value: str) -> str:
        return "Daily" if len(value) == 7 else " ".join(day_abbr[int(day) - 1][:2] for day in value)


class PlaceColumn(tables.Column):
    def render(self, value: Location) -> str:
        return value.label


class MomentColumn(tables.Column):
    def __init__(self, label: str, local_to: str, **options: Any) -> None:
        super().__init__(label, **options)
        self.local_to = local_to

    def render(self, value: datetime | time, record: Any) -> str:
        if isinstance(value, time):
            return time_of_day(value)
        return moment_in_cell(value, getattr(record, self.local_to).zone)


class LocationListing(tables.Table):
    code = tables.Column(linkify=True)
    name = tables.Column()
    address = tables.Column(order_by=("town", "street"), empty_values=(Address(),))
    contact = tables.Column()
    latitude = tables.Column("Position")
    time_zone = tables.Column()
    handling_minutes = NumberColumn("Handling (min)")
    opening_hours = tables.Column(default="Always")

    def render_address(self, value: Address) -> str:
        return str(value)

    def render_latitude(self, record: Location) -> str:
        if record.approximate:
            return format_html('<span class="badge open">{}</span>', "Approximate")
        position = f"{number(record.latitude, 4)}; {number(record.longitude, 4)}"
        return format_html('<span class="nowrap">{}</span>', position)


class VehicleListing(tables.Table):
    name = tables.Column(linkify=True)
    count = NumberColumn()
    start = PlaceColumn("Starts at", order_by="start__name")
    end = PlaceColumn("Ends at", order_by="end__name", default="Last stop")
    shift_start = tables.Column("Shift", empty_values=(), attrs={"td": {"class": "nowrap"}})
    capacity_kg = NumberColumn("kg")
    capacity_pallets = NumberColumn("Pallets")
    fixed_cost = MoneyColumn("Per route")
    cost_per_km = NumberColumn("Per km")
    cost_per_hour = NumberColumn("Per hour")
    skills = TagsColumn()

    def render_shift_start(self, record: Vehicle) -> str:
        daily = [time_of_day(t) if t else "" for t in (record.shift_start, record.shift_end)]
        if any(daily):
            return "–".join(daily)
        if record.available_until:
            return f"Until {moment(record.available_until, record.start.zone)}"
        if record.available_from:
            return f"From {moment(record.available_from, record.start.zone)}"
        return "Any time"


class DistanceListing(tables.Table):
    origin = PlaceColumn(
        "From", order_by="origin__name", linkify=lambda record: record.get_absolute_url()
    )
    destination = PlaceColumn("To", order_by="destination__name")
    km = NumberColumn("km")
    minutes = NumberColumn()
    profile = tables.Column()


class HubListing(tables.Table):
    location = PlaceColumn(
        order_by="location__name", linkify=lambda record: record.get_absolute_url()
    )
    transfer_minutes = NumberColumn("Transfer time (min)")


class DriverListing(tables.Table):
    name = tables.Column(linkify=True)
    phone = tables.Column(attrs={"td": {"class": "nowrap"}})
    depot = PlaceColumn("Home depot", order_by="depot__name", default="Any")
    qualifications = TagsColumn()
    weekdays = WeekdaysColumn("Working days", default="Any")
    weekly_hours = NumberColumn()
    usual_vehicle = tables.Column()
    absences = tables.Column()


class CustomerListing(tables.Table):
    name = tables.Column(linkify=True)
    account = tables.Column()
    card = tables.Column("Rate card")


class RateListing(tables.Table):
    card = tables.Column("Card, zone and band", linkify=True, empty_values=())
    postcodes = tables.Column()
    price = MoneyColumn()
    price_per_km = NumberColumn("Per km")
    price_per_kg = NumberColumn("Per kg")
    price_per_pallet = NumberColumn("Per pallet")
    price_per_ldm = NumberColumn("Per ldm")
    minimum_price = MoneyColumn("Minimum")
    valid_from = tables.DateColumn("j M Y")
    valid_until = tables.DateColumn("j M Y")

    def render_card(self, record: object) -> str:
        return str(record)


class SurchargeListing(tables.Table):
    name = tables.Column(linkify=True)
    card = tables.Column("Rate card", default="All")
    applies = tables.Column()
    price = MoneyColumn()
    percent = NumberColumn()
    minutes = NumberColumn()
    valid_from = tables.DateColumn("j M Y")
    valid_until = tables.DateColumn("j M Y")

    def render_applies(self, value: str, record: Any) -> str:
        return ", ".join([value.replace("_", " "), *record.skills])


class SubcontractorListing(tables.Table):
    name = tables.Column(linkify=True)
    base_price = MoneyColumn("Per order")
    price_per_km = NumberColumn("Per km")
    price_per_kg = NumberColumn("Per kg")
    max_km = NumberColumn("Up to km")
    capacity_kg = NumberColumn("Up to kg")
    skills = TagsColumn()


class RequestListing(tables.Table):
    reference = tables.Column(linkify=True, attrs={"td": {"class": "nowrap"}})
    status = tables.Column()
    customer = tables.Column()
    origin = PlaceColumn("From", order_by="origin__name")
    destination = PlaceColumn("To", order_by="destination__name")
    ready = MomentColumn("Ready", local_to="origin")
    due = MomentColumn("Due", local_to="destination")
    weight_kg = NumberColumn("kg")
    pallets = NumberColumn()

    def render_status(self, value: str, record: Request) -> str:
        if record.failed:
            return format_html('<span class="badge failed">{} failed</span>', record.failed.title())
        return format_html('<span class="badge {}">{}</span>', record.status, value)


class ServiceListing(tables.Table):
    service = tables.Column(linkify=True)
    network = tables.Column(attrs={"td": {"class": "nowrap"}})
    mode = tables.Column()
    origin = PlaceColumn("From", order_by="origin__name")
    destination = PlaceColumn("To", order_by="destination__name")
    weekdays = WeekdaysColumn()
    departure = MomentColumn("Departure", "origin", order_by=("departure_at", "departure_daily"))
    arrival = MomentColumn("Arrival", "destination", order_by=("arrival_at", "arrival_daily"))
    cost = MoneyColumn("Price")
    cost_per_kg = NumberColumn("Per kg")
    capacity_kg = NumberColumn("Capacity (kg)")


class StandingOrderListing(tables.Table):
    name = tables.Column(linkify=True)
    customer = tables.Column()
    origin = PlaceColumn("From", order_by="origin__name")
    destination = PlaceColumn("To", order_by="destination__name")
    weekdays = WeekdaysColumn()
    ready = MomentColumn("Ready", "origin")
    due = MomentColumn("Due", "destination")
    weight_kg = NumberColumn("kg")
    pallets = NumberColumn()
    valid_until = tables.DateColumn("j M Y", verbose_name="Last day")


class HolidayListing(tables.Table):
    day = tables.DateColumn("D j M Y", linkify=True)
    name = tables.Column()


class TripListing(tables.Table):
    service = tables.Column(linkify=True)
    origin = PlaceColumn("From", order_by="origin__name")
    destination = PlaceColumn("To", order_by="destination__name")
    departure = MomentColumn("Planned departure", "origin")
    arrival = MomentColumn("Planned arrival", "destination")
    actual_arrival = MomentColumn("Actual arrival", "destination")
    cancelled = tables.BooleanColumn(yesno="Cancelled,")


class PastLegListing(tables.Table):
    reference = tables.Column("Order", linkify=True)
    service = tables.Column()
    origin = PlaceColumn("From", order_by="origin__name")
    destination = PlaceColumn("To", order_by="destination__name")
    departure = MomentColumn("Departure", "origin")
    arrival = MomentColumn("Arrival", "destination")


class PastLoadListing(tables.Table):
    service = tables.Column(linkify=True)
    origin = PlaceColumn("From", order_by="origin__name")
    destination = PlaceColumn("To", order_by="destination__name")
    departure = MomentColumn("Departure", "origin")
    vehicle_type = tables.Column()
    local_kg = NumberColumn("Local (kg)")
    total_kg = NumberColumn("Total (kg)")
