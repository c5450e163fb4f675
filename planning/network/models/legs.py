from django.db import models

from planning.tables.distances import DISTANCES

from .basics import Location
from .record import Compound, amount, text


class Lane(Compound):
    """A row between two places."""

    origin = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    destination = models.ForeignKey(Location, models.RESTRICT, related_name="+")

    class Meta:
        abstract = True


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
