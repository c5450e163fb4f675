from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum

from .columns import Choice, Context, Email, Moment, Number, Pairs, Place, Tags, Text, Whole
from .errors import Fault
from .hours import Hours
from .locations import MAX_MINUTES, phone
from .table import EXTRAS, Table, in_order

# Only a route of the carrier's own is known to keep these.
RIDING_RULES = ("max_minutes_aboard", "not_with", "same_vehicle")


PROGRESS = ("status", "picked_up_at", "delivered_at")
FIGURES = ("charged", "cost", "margin", "co2e_kg")  # An export's. “Price” would read as revenue.
PRICES = ("revenue", "charged", "margin")  # An owner may keep these from some roles.


class Planning(StrEnum):
    """The planners that an order can be meant for. Routes include the board and the exchange."""

    ROUTES = "routes"
    EXPRESS = "express"
    DOOR_TO_DOOR = "door_to_door"
    CONSOLIDATION = "consolidation"
    HUBS = "hubs"


@dataclass(frozen=True, slots=True, kw_only=True)
class RequestRow:
    reference: str
    origin: str
    destination: str
    ready: datetime | None = None
    pickup_until: datetime | None = None
    deliver_from: datetime | None = None
    due: datetime | None = None
    weight_kg: Decimal | None = None
    volume_m3: Decimal | None = None
    pallets: Decimal | None = None
    pickup_minutes: Decimal | None = None
    delivery_minutes: Decimal | None = None
    skills: tuple[str, ...] = ()
    subcontract_price: Decimal | None = None
    revenue: Decimal | None = None
    customer: str = ""
    pickup_windows: str = ""
    delivery_windows: str = ""
    priority: int | None = None
    pinned_to: str = ""
    planner: str = ""
    loading_metres: Decimal | None = None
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
    same_vehicle: str = ""
    notify_email: str = ""


@dataclass(frozen=True, slots=True)
class FailedAttempt:
    """As a partner hears of it: with the reason's code, and not the dispatcher's note."""

    at: datetime
    action: str
    reason: str


def _rules(context: Context) -> Iterable[Fault]:
    pairs = ("ready", "pickup_until"), ("ready", "due"), ("deliver_from", "due")
    yield from in_order(context, *pairs)
    yield from only_for_routes(context)


def only_for_routes(context: Context) -> Iterable[Fault]:
    if context.values.get("planner", Planning.ROUTES) != Planning.ROUTES:
        for name in filter(context.values.get, RIDING_RULES):
            yield Fault("Only the planner “routes” keeps this rule.", name)


REQUESTS = Table(
    "requests",
    RequestRow,
    (
        Text("reference", "Reference", required=True, is_id=True, help="Your order number."),
        Place("origin", "From", required=True),
        Place("destination", "To", required=True),
        Moment("ready", "Ready", local_to="origin", help="Times are local to their place."),
        Moment("pickup_until", "Pick up by", local_to="origin", closes=True),
        Moment("deliver_from", "Deliver from", local_to="destination"),
        Moment("due", "Due", local_to="destination", closes=True, help="Unloading starts by then."),
        Number("weight_kg", "Weight (kg)", decimals=3),
        Number("volume_m3", "Volume (m³)", decimals=3),
        Number("pallets", "Pallets", decimals=3),
        Number(
            "pickup_minutes",
            "Loading (min)",
            most=MAX_MINUTES,
            help="Blank: the location's, once a visit.",
        ),
        Number("delivery_minutes", "Unloading (min)", most=MAX_MINUTES),
        Tags("skills", "Needs", help="What the vehicle must offer, such as “chilled”."),
        Number("subcontract_price", "Subcontract price", help="Blank: only your own fleet."),
        Number("revenue", "Revenue", help="The agreed price. Blank: by your rates."),
        Text("customer", "Customer"),
        Hours("pickup_windows", "Pick up only at", help="Such as 08:00-10:00 14:00-16:00."),
        Hours("delivery_windows", "Deliver only at"),
        Whole("priority", "Priority", most=100, help="0 to 100, for when not everything fits."),
        Text(
            "pinned_to", "Pinned to", max_length=110, help="A vehicle, such as “Van” or “Van #2”."
        ),
        Number("loading_metres", "Loading metres", decimals=3),
        Text("customer_reference", "Customer's reference", descriptive=True, is_id=True),
        Text("service_level", "Service level", max_length=60, descriptive=True),
        Text("un_number", "UN number", max_length=60, help="Of dangerous goods."),
        Text("contact", "Delivery contact", descriptive=True, help="Blank: the location's."),
        phone("phone", "Delivery phone"),
        Text("pickup_contact", "Pickup contact", descriptive=True, help="Blank: the location's."),
        phone("pickup_phone", "Pickup phone"),
        Text(
            "instructions",
            "Instructions",
            max_length=1000,
            descriptive=True,
            help="For the driver.",
        ),
        Whole(
            "max_minutes_aboard",
            "Longest aboard (min)",
            least=1,
            most=100_000,
            help="From the end of loading to the start of unloading.",
        ),
        Tags("goods_class", "Class of goods", help="Such as “food”, for other loads to avoid."),
        Tags("not_with", "Not with", help="Classes of goods that may not be aboard with it."),
        Text(
            "same_vehicle",
            "Same vehicle",
            max_length=60,
            is_id=True,
            help="Any word. Orders with the same one share a vehicle.",
        ),
        Choice(
            "planner",
            "Planner",
            choices=tuple(planner.value for planner in Planning),
            help="The only one that may take it. Blank: any.",
        ),
        Email(
            "notify_email",
            "Send updates to",
            descriptive=True,
            help="An e-mail address, if mails to customers are switched on.",
        ),
        EXTRAS,
    ),
    rules=_rules,
    outputs=(*PROGRESS, *FIGURES),
    billed=("revenue", "customer"),
    examples=(
        (
            *(
                "0041",
                "DEPOT",
                "HH",
                "2027-01-14 06:00",
                "2027-01-14 09:00",
                "",
                "2027-01-14 13:00",
            ),
            *("1250.5", "6", "4", "20", "20", "", "", "310", "Example Ltd"),
        ),
    ),
)
