from collections.abc import Sequence
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Any

import msgspec
from django.db import models
from django.urls import reverse

from planning.carriers.models import Private
from planning.formats import short_date
from planning.network.models import Fulfilment, Location, Request, Voyage
from planning.runs.models import Run
from planning.solvers.consolidation import problem
from planning.tables.times import on_day

from .inputs import LOAD_LIST_KEY, TRAINING_KEY, Schedule, Terms

USUAL_DEPARTURE, USUAL_TRANSIT_HOURS, MAX_TRANSIT_HOURS = time(18), 12, 30 * 24


def price() -> "models.DecimalField[Any, Any]":
    return models.DecimalField(max_digits=14, decimal_places=2, default=0)


def in_cents(amount: float) -> Decimal:
    return Decimal(f"{amount:.2f}")


def named(day: date) -> str:
    return short_date(day)


class Corridor(Private):
    name = models.CharField(max_length=100)
    origin = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    capacity = models.PositiveSmallIntegerField()
    sailing_days = models.JSONField()  # From 0 for Monday.
    departs_at = models.TimeField()
    transit_hours = models.PositiveSmallIntegerField()
    fixed, per_stop, per_km = price(), price(), price()
    # Pairs of location ids and a cost. Ids, since a location's code may change.
    trip_costs = models.JSONField(default=list)
    arrivals = models.JSONField()
    # Whether other planners leave alone the orders from its origin to its terminals.
    reserves_requests = models.BooleanField(default=True)

    notes: Sequence[str] = ()  # After saving: which accepted work that affected.

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint("carrier", "name", name="one_corridor_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("dashboards:corridor", args=[self.pk])

    def terminals(self) -> list["Terminal"]:
        return list(Terminal.objects.filter(corridor=self).select_related("location"))

    def runs(self) -> models.QuerySet[Run]:
        ours = Run.headers().filter(planner_key__in=(TRAINING_KEY, LOAD_LIST_KEY))
        return ours.filter(input__corridor__id=str(self.pk))

    def terms(self) -> Terms:
        terminals = self.terminals()
        codes = {str(t.location_id): t.location.code for t in terminals}
        stated = problem.Problem(
            tuple(
                problem.Terminal(t.location.code, t.share, float(t.truck_price), t.km)
                for t in terminals
            ),
            self.capacity,
            msgspec.convert(self.arrivals, problem.Arrivals),
            problem.TripModel(float(self.fixed), float(self.per_stop), float(self.per_km)),
            tuple(
                problem.TripCost(tuple(codes[id] for id in ids), cost)
                for ids, cost in self.trip_costs
            ),
            tuple(self.sailing_days),
        )
        places = self.origin.to_row(), tuple(t.location.to_row() for t in terminals)
        schedule = Schedule(self.departs_at, self.transit_hours)
        return Terms(self.pk, self.name, *places, schedule, stated, self.carrier.currency)


class Terminal(Private):
    corridor = models.ForeignKey(Corridor, models.CASCADE, related_name="+")
    location = models.ForeignKey(Location, models.RESTRICT, related_name="+")
    km = models.FloatField()
    truck_price = price()
    share = models.FloatField()

    class Meta:
        ordering = ["km", "location__code"]
        constraints = [models.UniqueConstraint("corridor", "location", name="one_terminal")]

    def __str__(self) -> str:
        return f"{self.location} of {self.corridor}"


class Sailing(Voyage):
    """A day whose load list is accepted, even if nothing was loaded."""

    corridor = models.ForeignKey(Corridor, models.CASCADE, related_name="+")
    day = models.DateField()
    run_id = models.UUIDField(null=True)
    capacity = models.PositiveSmallIntegerField()  # 0 if it is no sailing day.
    loaded = models.PositiveSmallIntegerField()
    trucked = models.PositiveSmallIntegerField()
    trip_cost, truck_cost = price(), price()

    class Meta:
        ordering = ["-day"]
        constraints = [models.UniqueConstraint("corridor", "day", name="one_sailing_a_day")]

    def __str__(self) -> str:
        return f"{self.corridor} on {self.day}"

    @property
    def containers(self) -> models.QuerySet[Request]:
        held = Request.objects.filter(commitment=self.run_id, fulfilment=Fulfilment.SCHEDULED)
        return held if self.run_id else held.none()

    @property
    def scheduled(self) -> datetime:
        return on_day(self.day, self.corridor.departs_at, self.corridor.origin.zone)

    @property
    def departs(self) -> datetime:
        return self.departed_at or self.scheduled

    @property
    def arrives(self) -> datetime:
        """At its last terminal."""
        return self.arrived_at or self.departs + timedelta(hours=self.corridor.transit_hours)
