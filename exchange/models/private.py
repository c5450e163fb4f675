"""A carrier's own side of a round. Neither the agent nor a partner reads these."""

from decimal import Decimal
from functools import cached_property
from typing import Any

import msgspec
from django.db import models

from exchange.mechanism.messages import Bid
from planning.carriers.models import Private
from planning.fleet.results import LeftOut, RoutePlan
from planning.fleet.workload import Workload
from planning.solvers.routing.plan import Route

from .shared import Round


def money(**options: Any) -> "models.DecimalField[Any, Any]":
    return models.DecimalField(max_digits=15, decimal_places=2, **options)


class Mode(models.TextChoices):
    AUTOMATIC = "automatic", "Automatically"
    BY_HAND = "by_hand", "By hand"
    REMOTE = "remote", "From our own machine"


class OwnOffer(Private):
    round = models.ForeignKey(Round, models.PROTECT, related_name="+")
    mode = models.CharField(max_length=20, choices=Mode)
    margin_percent = models.FloatField(default=0)
    keeps_efficient_routes = models.BooleanField(default=False)
    workload_data = models.JSONField()
    vehicle_ids = models.JSONField(default=dict)  # By name, which may change during the round.
    vehicle_counts = models.JSONField(default=list)
    plan_data = models.JSONField(null=True)
    held_back_data = models.JSONField(default=list)
    stated_price = money(null=True)
    has_late_bids = models.BooleanField(default=False)  # Automatic ones, which were not counted.

    class Meta:
        constraints = [models.UniqueConstraint("round", "carrier", name="one_offer")]

    def __str__(self) -> str:
        return f"Offer in {self.round}"

    @cached_property
    def workload(self) -> Workload:
        return msgspec.convert(self.workload_data, Workload)

    @cached_property
    def plan(self) -> RoutePlan | None:
        """How the carrier would do the offered work alone."""
        return msgspec.convert(self.plan_data, RoutePlan) if self.plan_data else None

    @property
    def held_back(self) -> list[LeftOut]:
        return msgspec.convert(self.held_back_data, list[LeftOut])

    @property
    def cost_alone(self) -> Decimal | None:
        """Of the orders that it offers, as we worked it out. Unknown if it plans elsewhere."""
        return self.plan.cost if self.plan else None

    @property
    def transfer_price(self) -> Decimal | None:
        return self.plan.cost if self.stated_price is None and self.plan else self.stated_price

    @property
    def vehicle_count(self) -> int:
        return sum(self.vehicle_counts)


class OwnBids(Private):
    """Bids sent together, with the routes behind them, which stay here."""

    class Source(models.TextChoices):
        ALONE = "alone", "Your plan alone"
        AUTOMATIC = "automatic"
        STATED = "stated"

    round = models.ForeignKey(Round, models.PROTECT, related_name="+")
    source = models.CharField(max_length=20, choices=Source)
    disclosure_id = models.UUIDField()
    count = models.PositiveIntegerField()
    bid_data = models.JSONField()
    route_data = models.JSONField()

    class Meta:
        ordering = ["created_at"]
        verbose_name_plural = "own bids"

    def __str__(self) -> str:
        return f"{self.count} bids"

    @property
    def bids(self) -> list[Bid]:
        return msgspec.convert(self.bid_data, list[Bid])

    @property
    def routes(self) -> list[Route]:
        return msgspec.convert(self.route_data, list[Route])


class Statement(Private):
    """What the award means for this carrier."""

    round = models.ForeignKey(Round, models.PROTECT, related_name="+")
    transfer_price = money()
    won_price = money()
    gain = money()
    net_payment = money()
    won_data = models.JSONField()
    route_data = models.JSONField()
    own_cost = money(null=True)  # Of the won work. Unknown for a carrier that plans elsewhere.
    km_saved = models.FloatField(null=True)
    vehicles_saved = models.IntegerField(null=True)
    run_id = models.UUIDField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint("round", "carrier", name="one_statement")]

    def __str__(self) -> str:
        return f"Statement of {self.round}"

    @property
    def won(self) -> list[Bid]:
        return msgspec.convert(self.won_data, list[Bid])

    @property
    def lots(self) -> list[int]:
        return sorted(index for bid in self.won for index in bid.requests)

    @property
    def routes(self) -> list[Route]:
        return msgspec.convert(self.route_data, list[Route])

    @property
    def cost_together(self) -> Decimal:
        return (self.won_price if self.own_cost is None else self.own_cost) - self.net_payment

    @cached_property
    def cost_alone(self) -> Decimal | None:
        offer = OwnOffer.objects.filter(round=self.round_id).first()
        return offer.cost_alone if offer else None

    @property
    def real_gain(self) -> Decimal:
        """Against the carrier's own costs, whatever it has stated. Below zero it is a loss."""
        alone = self.transfer_price if self.cost_alone is None else self.cost_alone
        return alone - self.cost_together
