import hashlib
import uuid
from typing import Any, ClassVar, Self

from django.contrib.auth.models import User
from django.db import models
from django_scopes import ScopedManager, ScopeError

from .carrier import Carrier as Carrier
from .carrier import Role as Role
from .carrier import time_zone_choices as time_zone_choices
from .scoping import current_carrier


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
