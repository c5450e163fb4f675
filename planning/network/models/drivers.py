from datetime import date

from django.db import models

from planning.tables.drivers import DRIVERS, is_within

from .basics import Location
from .record import Record, amount, text


class Driver(Record):
    table = DRIVERS

    name = models.CharField(max_length=100)
    phone = text(60)
    depot = models.ForeignKey(Location, models.RESTRICT, related_name="+", null=True)
    qualifications = models.JSONField(default=list)
    weekdays = text(7)
    absences = text(2000)
    weekly_hours = amount(2)
    usual_vehicle = text(110)
    extras = models.JSONField(default=dict)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["carrier", "name"], name="one_driver_name")]

    def is_absent(self, day: date) -> bool:
        return is_within(day, self.absences)
