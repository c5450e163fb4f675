from django.db import models

from planning.carriers.models import Private
from planning.network.models import Vehicle

APP = "routes"  # Their tables and migrations were released under this name.


class Booking(Private):
    """One vehicle's time, taken by a route of an accepted plan."""

    commitment = models.UUIDField(db_index=True)
    vehicle = models.ForeignKey(Vehicle, models.RESTRICT, related_name="+")
    number = models.PositiveIntegerField()
    start = models.DateTimeField()
    end = models.DateTimeField()

    class Meta:
        app_label = APP
        indexes = [models.Index(fields=["carrier", "end"])]
        verbose_name = "accepted route"

    def __str__(self) -> str:
        return f"of {self.start:%Y-%m-%d}"


class DrivenStint(Private):
    """Work that counts towards a driver's hours: a day of an accepted route, or of a tour."""

    commitment = models.UUIDField(db_index=True)
    vehicle = models.ForeignKey(Vehicle, models.CASCADE, related_name="+")
    number = models.PositiveIntegerField()
    start = models.DateTimeField()
    end = models.DateTimeField()
    driving = models.DurationField()

    class Meta:
        app_label = APP
        indexes = [models.Index(fields=["carrier", "end"])]

    def __str__(self) -> str:
        return f"of {self.start:%Y-%m-%d}"
