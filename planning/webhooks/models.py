from django.db import models
from django.urls import reverse

from planning.carriers.models import Private


class Endpoint(Private):
    url = models.CharField(max_length=500)
    secret = models.CharField(max_length=100)  # Signing needs the secret itself.
    kinds = models.JSONField(default=list)  # Of events. Empty: all.
    after_number = models.BigIntegerField()  # The events up to this one have their deliveries.
    is_paused = models.BooleanField(default=False)
    busy_until = models.DateTimeField(null=True)  # A worker has it, or it is given a rest.

    class Meta:
        ordering = ["created_at"]

    def __str__(self) -> str:
        return self.url

    def get_absolute_url(self) -> str:
        return reverse("webhooks:detail", args=[self.pk])


class Trouble(models.TextChoices):
    """Why an attempt got no answer."""

    PRIVATE = "private", "Its address is a private one, which the operator has not allowed"
    UNKNOWN_HOST = "unknown_host", "Its host name is not known"
    NO_CONNECTION = "no_connection", "No connection could be made, or it was not secure"
    TIMEOUT = "timeout", "It took too long to answer"


class Delivery(Private):
    endpoint = models.ForeignKey(Endpoint, models.CASCADE, related_name="+")
    number = models.BigIntegerField(null=True)  # Of the event. None for a test.
    type = models.CharField(max_length=40)
    body = models.TextField()  # Each attempt sends these very bytes.
    attempts = models.PositiveSmallIntegerField(default=0)
    next_at = models.DateTimeField(null=True)  # None: it has arrived, or is given up.
    tried_at = models.DateTimeField(null=True)
    answer = models.PositiveSmallIntegerField(null=True)  # The last attempt's HTTP status.
    trouble = models.CharField(max_length=20, choices=Trouble, blank=True)

    class Meta:
        ordering = ["-created_at", "-number"]
        verbose_name_plural = "deliveries"
        constraints = [models.UniqueConstraint("endpoint", "number", name="one_delivery")]
        indexes = [
            models.Index(fields=["endpoint", "-created_at"]),
            models.Index(
                fields=["endpoint", "next_at"],
                condition=models.Q(next_at__isnull=False),
                name="waiting_deliveries",
            ),
        ]

    def __str__(self) -> str:
        return f"msg_{self.pk.hex}"

    @property
    def has_arrived(self) -> bool:
        return 200 <= (self.answer or 0) < 300

    @property
    def state(self) -> str:
        return "waiting" if self.next_at else "delivered" if self.has_arrived else "failed"
