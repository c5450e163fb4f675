"""The carrier itself, by which all other rows are scoped."""

import uuid
from zoneinfo import ZoneInfo

from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models

from planning.formats import COMMA, DAY_FIRST, MONTH_FIRST, POINT, Style
from planning.tables.times import zone_names


def time_zone_choices() -> list[tuple[str, str]]:
    return [(name, name) for name in zone_names().values()]


class Role(models.TextChoices):
    """Each role may do all that those before it may."""

    VIEWER = "viewer"
    DISPATCHER = "dispatcher"
    OWNER = "owner"


class Work(models.TextChoices):
    """What a carrier does. It decides which planners the menu offers, and forbids none."""

    ROUTES = "routes", "We collect and deliver with our own vehicles"
    HUBS = "hubs", "Freight changes vehicle at our depots, with trunks between them"
    DOOR_TO_DOOR = "door_to_door", "We forward single orders by air, rail or sea"
    EXPRESS = "express", "We send many orders over a timetable with limited space"
    CONSOLIDATION = "consolidation", "We gather containers for barges or trains"
    EXCHANGE = "exchange", "We trade orders with other carriers"


class Carrier(models.Model):
    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    name = models.CharField(max_length=100, unique=True)
    time_zone = models.CharField(max_length=64, choices=time_zone_choices, default="Europe/Berlin")
    currency = models.CharField(
        max_length=3,
        default="EUR",
        validators=[RegexValidator("^[A-Z]{3}$", "Use a code of three capitals, such as EUR.")],
    )
    uses_roads = models.BooleanField(
        "use the road service",
        default=True,
        help_text="Otherwise distances and times are estimated from straight lines.",
    )
    detour_factor = models.FloatField(
        default=1.3,
        validators=[MinValueValidator(1), MaxValueValidator(5)],
        help_text="How much longer your roads are than the straight line.",
    )
    speed_kmh = models.FloatField(
        "average speed (km/h)",
        default=65,
        validators=[MinValueValidator(1), MaxValueValidator(200)],
    )
    slows_short_trips = models.BooleanField(
        "allow more time for short trips",
        default=True,
        help_text="In the estimate, unless you state another speed or detour factor.",
    )
    decimal_mark = models.CharField(
        "numbers",
        max_length=10,
        blank=True,
        choices=[("", "Ask when unclear"), (POINT, "1,250.5"), (COMMA, "1.250,5")],
        help_text="For pages and forms, and for a file that does not show its own way.",
    )
    date_order = models.CharField(
        "dates",
        max_length=20,
        blank=True,
        choices=[
            ("", "Ask when unclear"),
            (DAY_FIRST, "Day first: 14/01"),
            (MONTH_FIRST, "Month first: 01/14"),
        ],
    )
    public_holidays = models.CharField(max_length=60, blank=True)
    prices_from = models.CharField(
        "who sees prices and margins",
        max_length=20,
        blank=True,
        choices=[
            ("", "Every member"),
            (Role.DISPATCHER, "Dispatchers and owners"),
            (Role.OWNER, "Owners"),
        ],
    )
    kinds_of_work = models.JSONField(default=list, blank=True)  # None stated: all of them.

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def work(self) -> list[str]:
        return list(self.kinds_of_work or Work.values)

    @property
    def style(self) -> Style:
        return Style(self.decimal_mark, self.date_order)
