from django.db import models

from planning.carriers.models import Private
from planning.network.models import Leg, Location, Movement, MovementKey, Request
from planning.network.models.movements import load

__all__ = ["Leg", "Movement", "MovementKey", "Rolling", "Stranded", "load"]


class Stranded(Private):
    """An order that has lost the rest of its route. Every batch tries to find it a new one."""

    request = models.OneToOneField(Request, models.CASCADE, related_name="+")
    place = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    ready = models.DateTimeField()
    passed = models.JSONField(default=list)

    class Meta:
        verbose_name = "stranded order"

    def __str__(self) -> str:
        return str(self.request)


class Rolling(Private):
    """Batches that start by themselves."""

    every_minutes = models.PositiveIntegerField(default=60)
    hours_ahead = models.PositiveIntegerField(default=12)
    accepts = models.BooleanField(default=False)
    options = models.JSONField(default=dict)
    next_at = models.DateTimeField(db_index=True)
    run_id = models.UUIDField(null=True)  # The batch that is being planned.

    class Meta:
        constraints = [models.UniqueConstraint("carrier", name="one_rolling_plan")]

    def __str__(self) -> str:
        return f"Every {self.every_minutes} minutes"
