"""How a round moves on. `advance` looks only at the stored state, so calling it again is safe."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from planning.carriers.scoping import carrier_scope

from . import agent, errands, settlement, spot
from .carrier import bidding, offering
from .carrier.desk import Desk
from .models import Errand, OwnBids, Phase, Round

# Silence confirms, so a late award must still leave time to decline.
LEAST_TIME_TO_CONFIRM = timedelta(minutes=10)


@contextmanager
def changing(round_id: UUID) -> Iterator[Round]:
    """The round as it is now, locked. Afterwards it moves on if it can, and is saved."""
    with transaction.atomic():
        round = Round.objects.select_for_update(no_key=True).get(pk=round_id)
        yield round
        advance(round)
        round.save()


def advance(round: Round) -> None:
    if round.phase == Phase.OFFERING and _is_over(round):
        _close_offering(round)
    if round.phase == Phase.BIDDING:
        (_continue_job if round.is_job else _continue_bidding)(round)
    if round.phase == Phase.CONFIRMATION and _is_over(round):
        _settle(round)


def _settle(round: Round) -> None:
    if obstacle := settlement.obstacle(round):
        close(round, obstacle)
    else:
        settlement.settle(round)
        round.phase = Phase.SETTLED


def _continue_job(round: Round) -> None:
    """It ends when its owner says so, when all have answered, or at its deadline."""
    answered = {seat.carrier_id: bool(seat.ready_in) for seat in round.seats.all()}
    if answered.pop(round.started_by_id) or all(answered.values()) or is_past_deadline(round):
        if spot.award(round):
            _settle(round)
        else:
            close(round, "Nobody bid a price that its owner would pay.")


def close(round: Round, outcome: str) -> None:
    """End the round with every order and vehicle back where it was."""
    for seat in round.participants():
        with carrier_scope(seat.carrier):
            offering.release(round)
    round.errands.all().delete()
    round.phase, round.outcome, round.saving = Phase.CLOSED, outcome, None


def ask_for_confirmation(round: Round) -> None:
    round.phase = Phase.CONFIRMATION
    round.confirmation_ends = max(round.confirmation_ends, timezone.now() + LEAST_TIME_TO_CONFIRM)


def is_past_deadline(round: Round) -> bool:
    return round.deadline is not None and round.deadline <= timezone.now()


def _is_over(round: Round) -> bool:
    seats = list(round.seats.all())
    undecided = round.coalition.partners.exclude(carrier__in=[seat.carrier_id for seat in seats])
    is_awaiting_offers = round.phase == Phase.OFFERING and undecided.exists()
    all_ready = not is_awaiting_offers and all(seat.is_ready(round.phase) for seat in seats)
    return all_ready or is_past_deadline(round)


def _close_offering(round: Round) -> None:
    for seat in round.participants().filter(has_price=False):
        with carrier_scope(seat.carrier):
            offering.withdraw(round, seat)
    if round.participants().count() < 2:
        close(round, "Fewer than two carriers made an offer.")
        return
    for seat in round.participants():
        with carrier_scope(seat.carrier):
            offering.publish(round)
    agent.open_pool(round)
    if not round.lots:
        close(round, "Nobody offered an order.")
        return
    for seat in round.participants():
        with carrier_scope(seat.carrier):
            desk = Desk.of(round)
            bidding.submit(desk, OwnBids.Source.ALONE, *desk.plan_alone())
    round.phase, round.has_unpriced_bids = Phase.BIDDING, True


def _continue_bidding(round: Round) -> None:
    if not is_past_deadline(round):
        if round.errands.exists():
            return
        if round.has_unpriced_bids:
            round.has_unpriced_bids = False
            errands.give(round, Errand.Kind.PRICES)
            return
    if _is_over(round):
        round.errands.all().delete()
        round.phase = Phase.AWARD
        errands.give(round, Errand.Kind.AWARD)
