"""Orders that come round every week, and the holidays on which they do not."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal

from .columns import Choice, ClockTime, Context, Day, Pairs, Text, Weekdays, Whole
from .errors import Fault
from .places import Places
from .requests import REQUESTS, RequestRow, only_for_routes
from .table import Table, in_order
from .times import on_day

SKIP, NEXT_DAY, AS_USUAL = "skip", "next_day", "as_usual"
# What each order takes from its standing order as it is.
COPIED = (
    *("weight_kg", "volume_m3", "pallets", "loading_metres", "pickup_minutes", "delivery_minutes"),
    *("skills", "subcontract_price", "revenue", "customer", "priority", "pinned_to", "planner"),
    *("customer_reference", "service_level", "un_number", "contact", "phone", "pickup_contact"),
    *("pickup_phone", "instructions", "max_minutes_aboard", "goods_class", "not_with"),
    *("notify_email", "extras"),
)


@dataclass(frozen=True, slots=True, kw_only=True)
class StandingRow:
    name: str
    origin: str
    destination: str
    weekdays: str
    ready: time | None = None
    pickup_until: time | None = None
    deliver_from: time | None = None
    due: time | None = None
    days_to_deliver: int | None = None
    valid_from: date | None = None
    valid_until: date | None = None
    on_holidays: str = ""
    weight_kg: Decimal | None = None
    volume_m3: Decimal | None = None
    pallets: Decimal | None = None
    loading_metres: Decimal | None = None
    pickup_minutes: Decimal | None = None
    delivery_minutes: Decimal | None = None
    skills: tuple[str, ...] = ()
    subcontract_price: Decimal | None = None
    revenue: Decimal | None = None
    customer: str = ""
    priority: int | None = None
    pinned_to: str = ""
    planner: str = ""
    customer_reference: str = ""
    service_level: str = ""
    un_number: str = ""
    contact: str = ""
    phone: str = ""
    pickup_contact: str = ""
    pickup_phone: str = ""
    instructions: str = ""
    extras: Pairs = ()
    max_minutes_aboard: int | None = None
    goods_class: tuple[str, ...] = ()
    not_with: tuple[str, ...] = ()
    notify_email: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class HolidayRow:
    day: date
    name: str = ""


def request_for(
    order: StandingRow, reference: str, collected: date, delivered: date, places: Places
) -> RequestRow:
    """A blank time leaves its end open for the whole of its day."""
    here, there = places[order.origin].zone, places[order.destination].zone
    opens, closes = order.ready or time.min, order.due or time(23, 59)
    ready = on_day(collected, opens, here)
    last_call = order.pickup_until or (time(23, 59) if delivered > collected else None)
    is_overnight = bool(last_call and (last_call < opens or last_call == time.min))
    last_day = collected + timedelta(days=is_overnight)
    pickup_until = on_day(last_day, last_call, here) if last_call else None
    first_call = order.deliver_from or (time.min if delivered > collected else None)
    deliver_from = on_day(delivered, first_call, there) if first_call else None
    due = on_day(delivered, closes, there)
    if closes == time.min or due < max(filter(None, (ready, deliver_from))):
        due = on_day(delivered + timedelta(days=1), closes, there)
    return RequestRow(
        reference=reference,
        origin=order.origin,
        destination=order.destination,
        ready=ready,
        pickup_until=pickup_until,
        deliver_from=deliver_from,
        due=due,
        **{name: getattr(order, name) for name in COPIED},
    )


def _rules(context: Context) -> Iterator[Fault]:
    yield from in_order(context, ("valid_from", "valid_until"))
    yield from only_for_routes(context)
    values = context.values
    is_same_day = not context.gives("days_to_deliver") or values.get("days_to_deliver") == 0
    if is_same_day and values.get("due") != time.min and any(in_order(context, ("ready", "due"))):
        yield Fault("This is before the goods are ready. Give the days to deliver.", "due")


STANDING_ORDERS = Table(
    "standing-orders",
    StandingRow,
    (
        Text(
            "name",
            "Name",
            required=True,
            max_length=80,
            is_id=True,
            help="Its orders are named after it.",
        ),
        REQUESTS.by_name["origin"],
        REQUESTS.by_name["destination"],
        Weekdays("weekdays", "Weekdays", required=True, help="Of the pickup: Mon-Fri, or Mon Thu."),
        ClockTime("ready", "Ready"),
        ClockTime("pickup_until", "Pick up by"),
        ClockTime("deliver_from", "Deliver from"),
        ClockTime("due", "Due"),
        Whole("days_to_deliver", "Working days to deliver", most=30, help="Blank: the same day."),
        Day("valid_from", "First day"),
        Day("valid_until", "Last day"),
        Choice(
            "on_holidays", "On a holiday", choices=(SKIP, NEXT_DAY, AS_USUAL), help="Blank: skip."
        ),
        *(REQUESTS.by_name[name] for name in COPIED),
    ),
    rules=_rules,
    examples=(
        ("Bakery", "DEPOT", "HH", "Mon Thu", "06:00", "", "", "11:00", "", "", "", "skip", "300"),
    ),
)

HOLIDAYS = Table(
    "holidays",
    HolidayRow,
    (Day("day", "Day", required=True), Text("name", "Name")),
    rules=lambda context: (),
    examples=(("2027-12-24", "Christmas Eve"),),
)
