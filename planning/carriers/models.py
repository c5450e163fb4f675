import hashlib
import uuid
from typing import Any, ClassVar, Self
from zoneinfo import ZoneInfo

from django.contrib.auth.models import User
from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models
from django_scopes import ScopedManager, ScopeError

from planning.tables.style import COMMA, DAY_FIRST, MONTH_FIRST, POINT, Style
from planning.tables.times import zone_names

from .scoping import current_carrier


def time_zone_choices() -> list[tuple[str, str]]:
    return [(name, name) for name in zone_names().values()]


class Role(models.TextChoices):
    """Each role may do all that those before it may."""

    VIEWER = "viewer"
    DISPATCHER = "dispatcher"
    OWNER = "owner"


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

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def style(self) -> Style:
        return Style(self.decimal_mark, self.date_order)


class Private(models.Model):
    """A row that belongs to one carrier. A new one belongs to the carrier in scope."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    carrier = models.ForeignKey(Carrier, models.CASCADE, related_name="+", editable=False)
    created_at = models.DateTimeField(auto_now_add=True)

    objects: ClassVar[models.Manager[Self]] = ScopedManager(carrier="carrier")

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        carrier = current_carrier()
        if self.carrier_id is None:
            self.carrier = carrier
        if self.carrier_id != carrier.pk:
            raise ScopeError("This row belongs to another carrier.")
        super().save(*args, **kwargs)


class Membership(Private):
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    role = models.CharField(max_length=20, choices=Role)
    api_minute = models.IntegerField(default=0, editable=False)  # Since 1970.
    api_calls = models.IntegerField(default=0, editable=False)  # In that minute.

    class Meta:
        ordering = ["user__username"]
        constraints = [models.UniqueConstraint("carrier", "user", name="one_membership")]

    def __str__(self) -> str:
        return f"{self.user} ({self.role})"

    def may_act_as(self, role: Role) -> bool:
        return Role.values.index(self.role) >= Role.values.index(role)

    @property
    def can_plan(self) -> bool:
        return self.may_act_as(Role.DISPATCHER)

    @property
    def sees_prices(self) -> bool:
        return self.may_act_as(Role(self.carrier.prices_from or Role.VIEWER))

    @property
    def is_owner(self) -> bool:
        return self.role == Role.OWNER


def digest(secret: str) -> str:
    """Secrets are long and random, so a fast hash protects them."""
    return hashlib.sha256(secret.encode()).hexdigest()


class Inviting(models.Model):
    """A link that lets its holder in, for a while, and while its maker has the right to."""

    secret_digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    invited_by = models.ForeignKey(
        User, models.SET_NULL, null=True, related_name="+", editable=False
    )

    carrier_path: ClassVar[str]  # To the carriers in whose name it may have been made.

    class Meta:
        abstract = True


class Invitation(Private, Inviting):
    email = models.EmailField("e-mail")
    role = models.CharField(max_length=20, choices=Role, default=Role.DISPATCHER)

    carrier_path = "carrier"

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.email

    def is_for(self, user: User) -> bool:
        return self.email.lower() in (user.username.lower(), user.email.lower())


class ApiToken(Private):
    """Acts as its member, with that member's present role, and ends with the membership."""

    membership = models.ForeignKey(Membership, models.CASCADE, related_name="+")
    name = models.CharField(max_length=100)
    secret_digest = models.CharField(max_length=64, unique=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name


class AuditEntry(Private):
    actor = models.CharField(max_length=150)  # A name, so that the entry outlives the account.
    action = models.TextField()

    class Meta:
        ordering = ["-created_at"]
        indexes = [models.Index(fields=["carrier", "-created_at"])]
        verbose_name_plural = "audit entries"

    def __str__(self) -> str:
        return f"{self.actor}: {self.action}"


class Disclosure(Private):
    """A message that has left this carrier. Its recipient reads this very row, and nothing else."""

    topic = models.UUIDField(db_index=True)  # What it belongs to, such as an exchange round.
    kind = models.CharField(max_length=40)
    recipient = models.CharField(max_length=200)
    addressee = models.UUIDField(null=True)  # The one carrier that may read it, if any.
    summary = models.CharField(max_length=300)
    content = models.JSONField()
    withdrawn_at = models.DateTimeField(null=True)
    is_pending = models.BooleanField(default=False)  # It has yet to change its addressee's work.

    class Meta:
        ordering = ["-created_at"]
        indexes = [
            models.Index(fields=["carrier", "-created_at"]),
            models.Index(fields=["addressee"], condition=models.Q(is_pending=True), name="inbox"),
        ]

    def __str__(self) -> str:
        return self.summary
