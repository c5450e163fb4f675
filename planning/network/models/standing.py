"""Standing orders, the orders that they have made, and holidays."""

from django.db import models

from planning.carriers.models import Private
from planning.tables.standing_orders import HOLIDAYS, STANDING_ORDERS

from .basics import Goods, Request
from .record import Record, text


class StandingOrder(Goods):
    table = STANDING_ORDERS

    name = models.CharField(max_length=80)
    weekdays = models.CharField(max_length=7)
    ready = models.TimeField(null=True)
    pickup_until = models.TimeField(null=True)
    deliver_from = models.TimeField(null=True)
    due = models.TimeField(null=True)
    days_to_deliver = models.PositiveSmallIntegerField(null=True)
    valid_from = models.DateField(null=True)
    valid_until = models.DateField(null=True)
    on_holidays = text(20)

    class Meta:
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["carrier", "name"], name="one_standing_name")
        ]


class Occurrence(Private):
    """A standing order's turn on one day. It outlives its order, which is not made twice."""

    order = models.ForeignKey(StandingOrder, models.SET_NULL, related_name="+", null=True)
    day = models.DateField()  # By its weekdays, before a holiday has moved it.
    request = models.ForeignKey(Request, models.SET_NULL, related_name="+", null=True)
    made = models.JSONField()  # The order's cells, to tell whether someone has changed it.

    class Meta:
        constraints = [models.UniqueConstraint(fields=["order", "day"], name="one_occurrence")]

    def __str__(self) -> str:
        return str(self.day)


class Holiday(Record):
    table = HOLIDAYS

    day = models.DateField()
    name = text(100)

    class Meta:
        ordering = ["-day"]
        constraints = [models.UniqueConstraint(fields=["carrier", "day"], name="one_holiday")]
