from collections.abc import Mapping
from datetime import timedelta
from typing import Any, Self
from uuid import UUID

from django.db import models

from planning.tables.hubs import HUBS

from .basics import Location
from .record import Record


class Hub(Record):
    table = HUBS

    identity = models.CharField(max_length=40)  # Its location's code, by which an upload finds it.
    location = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    transfer_minutes = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ["identity"]
        constraints = [models.UniqueConstraint(fields=["carrier", "identity"], name="one_hub")]

    def fill(self, row: Any, locations: Mapping[str, Record]) -> Self:
        self.identity = row.location
        return super().fill(row, locations)

    @classmethod
    def transfers(cls) -> dict[UUID, timedelta]:
        """By location."""
        found = cls.objects.values_list("location", "transfer_minutes")
        return {pk: timedelta(minutes=minutes or 0) for pk, minutes in found}

    @classmethod
    def follow_codes(cls, **_: Any) -> None:
        for hub in cls.with_places().exclude(identity=models.F("location__code")):
            cls.objects.filter(pk=hub.pk).update(identity=hub.location.code)
