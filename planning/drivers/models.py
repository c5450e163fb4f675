from django.db import models

from planning.carriers.models import Private
from planning.network.models import Driver, Failure, Request, Vehicle
from planning.solvers.routing.plan import Action
from planning.tracking.models import Proof


class Duty(Private):
    """Who drives a vehicle on a day. It outlasts changes to the route, and even its withdrawal."""

    vehicle = models.ForeignKey(Vehicle, models.CASCADE, related_name="+")
    number = models.PositiveIntegerField()
    day = models.DateField()
    driver = models.ForeignKey(Driver, models.CASCADE, related_name="+", null=True)
    is_fixed = models.BooleanField(default=False)
    # Of its route when that was last seen, for the days after. None while it has no route.
    start = models.DateTimeField(null=True)
    end = models.DateTimeField(null=True)
    minutes = models.PositiveIntegerField(default=0)

    class Meta:
        ordering = ["day"]
        verbose_name_plural = "duties"
        constraints = [models.UniqueConstraint("vehicle", "number", "day", name="one_duty")]
        indexes = [models.Index(fields=["carrier", "day"])]

    def __str__(self) -> str:
        return f"{self.vehicle} #{self.number}"


class Report(Private):
    """What a driver's phone has sent about a stop, whether or not it could be recorded."""

    class What(models.TextChoices):
        ARRIVED = "arrived"
        DONE = "done"
        FAILED = "failed"

    class Conflict(models.TextChoices):
        RECORDED = "recorded", "The office had recorded this stop already"
        MOVED = "moved", "The stop was no longer on this driver's route"
        UNFIT = "unfit", "It does not fit the other reports of this order or vehicle"

    key = models.CharField(max_length=64)  # Made by the phone, to tell a repeat.
    driver = models.ForeignKey(Driver, models.SET_NULL, related_name="+", null=True)
    driver_name = models.CharField(max_length=100)
    request = models.ForeignKey(Request, models.SET_NULL, related_name="+", null=True)
    reference = models.CharField(max_length=100)
    action = models.CharField(max_length=10, choices={a.value: a.title() for a in Action})
    what = models.CharField(max_length=10, choices=What)
    reason = models.CharField(max_length=20, choices=Failure, blank=True)
    at = models.DateTimeField()
    proof = models.ForeignKey(Proof, models.SET_NULL, related_name="+", null=True)
    conflict = models.CharField(max_length=20, choices=Conflict, blank=True)  # As it came in.
    is_recorded = models.BooleanField(default=False)  # Then, or later by a dispatcher.
    needs_a_look = models.BooleanField(default=False)

    class Meta:
        ordering = ["at", "created_at"]
        constraints = [models.UniqueConstraint("driver", "key", name="one_report")]
        indexes = [
            models.Index(
                fields=["carrier"], condition=models.Q(needs_a_look=True), name="reports_to_see"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_action_display()} {self.reference}: {self.what}"
