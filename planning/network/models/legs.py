from collections.abc import Mapping
from typing import Any, Self

from django.db import models

from planning.tables.distances import DISTANCES

from .basics import Location
from .record import Record, amount, text


class Lane(Record):
    """A row between two places, which only several columns together tell from the others."""

    identity = models.CharField(max_length=300)
    origin = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    destination = models.ForeignKey(Location, models.RESTRICT, related_name="+")

    class Meta:
        abstract = True

    @classmethod
    def data_fields(cls) -> list[str]:
        fixed = ("id", "carrier", "created_at", "identity")
        return [field.name for field in cls._meta.fields if field.name not in fixed]

    def fill(self, row: Any, locations: Mapping[str, Location]) -> Self:
        self.identity = self.table.identify(row)
        return super().fill(row, locations)


Leg = Lane  # Its released name.


class Distance(Lane):
    table = DISTANCES

    km = amount(3)
    minutes = amount(2)
    profile = text(40)

    class Meta:
        ordering = ["identity"]
        constraints = [models.UniqueConstraint(fields=["carrier", "identity"], name="one_distance")]

    def __str__(self) -> str:
        return f"{self.origin} → {self.destination}"
