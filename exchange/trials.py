"""Replaying past days of the partners who consent. Each learns its own gain, and nothing moves."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

import msgspec
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q

from planning.carriers.errors import Refused
from planning.carriers.scoping import carrier_scope, current_carrier
from planning.carriers.services import audit
from planning.fleet import days
from planning.fleet.workload import shift_on
from planning.network.editing import places_of
from planning.network.models import Fulfilment, Request, Status, Vehicle
from planning.orders.assignment import HAS_NO_RIDING_RULE
from planning.runs import clock
from planning.tables.times import day_bounds

from . import errands, phases
from .carrier import offering
from .mechanism.messages import Method
from .models import (
    ENDED,
    Coalition,
    Errand,
    Mode,
    Offering,
    OwnOffer,
    Partner,
    Round,
    Statement,
    Trial,
)

MOST_DAYS = 14
SECONDS = 10
PATIENCE = timedelta(hours=6)  # For each phase, since the days queue for the workers.


@transaction.atomic
def start(
    coalition: Coalition, since: date, until: date, by: User, iterations: int | None = None
) -> Trial:
    Coalition.objects.select_for_update(no_key=True).get(pk=coalition.pk)
    if not since <= until < days.today() or (until - since).days >= MOST_DAYS or since.year < 2000:
        raise Refused(f"Choose up to {MOST_DAYS} days in a row, all of which have passed.")
    partners = list(coalition.partners.select_related("carrier").order_by("carrier_id"))
    consenting = [p.carrier for p in partners if p.allows_trials]
    if current_carrier() not in consenting or len(consenting) < 2:
        raise Refused("A trial needs the consent of you and of one partner, under “Your rules”.")
    if coalition.rounds.exclude(trial=None).exclude(phase__in=ENDED).exists():
        raise Refused("A trial is running already.")
    trial, now = coalition.trials.create(since=since, until=until), clock.now()
    for day in (since + timedelta(days=n) for n in range((until - since).days + 1)):
        created = Round.objects.create(
            coalition=coalition,
            started_by=current_carrier(),
            trial=trial,
            day=day,
            offering_ends=now + PATIENCE,
            bidding_ends=now + 2 * PATIENCE,
            confirmation_ends=now + 3 * PATIENCE,
            method=Method.TRADING,
            seconds=SECONDS,
            iterations=iterations,
        )
        with phases.changing(created.pk) as round:
            for partner in partners:
                with carrier_scope(partner.carrier):
                    _seat(round, partner)
    for carrier in consenting:
        with carrier_scope(carrier):
            audit(
                by if carrier.pk == created.started_by_id else None,
                f"Took part in a trial of {coalition}.",
            )
    return trial


def _seat(round: Round, partner: Partner) -> None:
    """With what it had on the road that day, and the vehicles that it has now."""
    seat = round.seats.create(carrier=partner.carrier, on_autopilot=True, sits_out=True)
    if not partner.allows_trials or partner.carrier.currency != round.coalition.currency:
        return
    begins, ends = day_bounds(round.day, partner.carrier.zone)
    ended = Q(delivered_at__range=(begins, ends)) | Q(delivered_at=None, due__range=(begins, ends))
    own = Request.with_places().filter(
        ended, HAS_NO_RIDING_RULE, owner_name="", pinned_to="", parent=None, is_split=False
    )
    own = own.exclude(status=Status.CANCELLED).exclude(fulfilment=Fulfilment.SCHEDULED)
    rows = [
        request.to_row() for request in offering.by_the_rules(own.order_by("reference"), partner)
    ]
    places = places_of()
    shifts = [s for v in Vehicle.with_places() if (s := shift_on(round.day, v.to_row(), places))]
    if not shifts or len(rows) > offering.MAX_REQUESTS or not own.exists():
        return
    OwnOffer.objects.create(
        round=round,
        mode=Mode.AUTOMATIC,
        keeps_efficient_routes=partner.offers == Offering.SUGGESTED,
        workload_data=msgspec.to_builtins(days.workload_of(rows, shifts, places)),
    )
    seat.sits_out, seat.bids_automatically = False, True
    seat.save()
    errands.give(round, Errand.Kind.OFFER, seat)


@dataclass(frozen=True, slots=True)
class Day:
    day: date
    is_done: bool
    requests: int  # The carrier's own that were offered.
    cost_alone: Decimal | None  # These two are None if it took no part, or nobody else did.
    gain: Decimal | None


@dataclass(frozen=True, slots=True)
class Result:
    """For the carrier in scope."""

    trial: Trial
    days: list[Day]

    @classmethod
    def of(cls, trial: Trial) -> "Result":
        offers = {o.round_id: o for o in OwnOffer.objects.filter(round__trial=trial)}
        gains = dict(Statement.objects.filter(round__trial=trial).values_list("round", "gain"))
        found = []
        for round in trial.rounds.defer("pool").order_by("day"):
            offer, gain = offers.get(round.pk), gains.get(round.pk)
            alone = offer.cost_alone if offer and gain is not None else None
            count = len(offer.workload.requests) if offer else 0
            found.append(Day(round.day, round.has_ended, count, alone, gain))
        return cls(trial, found)

    @property
    def is_done(self) -> bool:
        return all(day.is_done for day in self.days)

    @property
    def cost_alone(self) -> Decimal:
        return sum((day.cost_alone or Decimal(0) for day in self.days), Decimal(0))

    @property
    def gain(self) -> Decimal:
        return sum((day.gain or Decimal(0) for day in self.days), Decimal(0))


def results(coalition: Coalition, most: int = 3) -> list[Result]:
    """Of the latest trials in which the carrier in scope had an offer, or which it started."""
    ours = Q(pk__in=OwnOffer.objects.values("round")) | Q(started_by=current_carrier())
    found = coalition.trials.filter(pk__in=Round.objects.filter(ours).values("trial"))
    return list(map(Result.of, found[:most]))
