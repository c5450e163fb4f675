from typing import Self

from django.db import models

from planning.carriers.models import Private
from planning.network.models import Driver, Request, RequestEvent


class Link(Private):
    """Lets its holder see one driver's stops, or one order, with no account."""

    driver = models.ForeignKey(Driver, models.CASCADE, related_name="+", null=True)
    request = models.ForeignKey(Request, models.CASCADE, related_name="+", null=True)
    secret_digest = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return f"Link of {self.driver or self.request}"


class Remark(models.TextChoices):
    SHORTAGE = "shortage"
    DAMAGE = "damage"


class Proof(Private):
    """What was signed, noted and photographed at a stop."""

    # None while the report that brought it has not been recorded.
    event = models.ForeignKey(RequestEvent, models.SET_NULL, related_name="+", null=True)
    signed_by = models.CharField(max_length=100, blank=True)
    findings = models.JSONField(default=list)  # `Remark`s.
    remarks = models.CharField(max_length=1000, blank=True)

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.signed_by or "Proof"

    @property
    def pictures(self) -> list["Picture"]:
        return list(Picture.objects.filter(proof=self).defer("content"))

    @property
    def finding_labels(self) -> list[str]:
        return [Remark(code).label for code in self.findings]


class Picture(Private):
    """In the database, as servers share no disk, and so that backups have it."""

    proof = models.ForeignKey(Proof, models.CASCADE, related_name="+")
    position = models.PositiveSmallIntegerField()
    is_signature = models.BooleanField()
    content = models.BinaryField()
    has_expired = models.BooleanField(default=False)

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return f"{self.pk}.{self.extension}"

    @property
    def extension(self) -> str:
        return "png" if self.is_signature else "jpeg"


class Mailing(Private):
    """Which mails a carrier's customers get."""

    planned = models.BooleanField("when a delivery is planned", default=False)
    late = models.BooleanField("when it is expected late", default=False)
    delivered = models.BooleanField("when it is made", default=False)
    since = models.DateTimeField(null=True)  # Deliveries from before are no news.
    look_at = models.DateTimeField(null=True)  # None while all are off.

    class Meta:
        constraints = [models.UniqueConstraint(fields=["carrier"], name="one_mailing")]

    def __str__(self) -> str:
        return "Mails to customers"

    @classmethod
    def current(cls) -> Self:
        return cls.objects.first() or cls()


class Mail(Private):
    """One that is sent, or is being tried."""

    class Kind(models.TextChoices):
        PLANNED = "planned"
        LATE = "late"
        DELIVERED = "delivered"

    request = models.ForeignKey(Request, models.CASCADE, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind)
    about = models.CharField(max_length=10, blank=True)  # The day. Another one is news again.
    address = models.CharField(max_length=254)
    attempts = models.PositiveSmallIntegerField(default=0)
    tried_at = models.DateTimeField(null=True)
    is_sent = models.BooleanField(default=False)

    class Meta:
        ordering = ["created_at"]
        constraints = [
            models.UniqueConstraint("request", "kind", "about", "address", name="one_mail")
        ]

    def __str__(self) -> str:
        return f"{self.request}: {self.kind}"
