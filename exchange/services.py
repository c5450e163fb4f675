"""What the carrier in scope can do in a round, from the portal and the API alike."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime, timedelta
from decimal import Decimal
from functools import partial
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import after_exclusive, carrier_scope, current_carrier
from planning.carriers.services import audit
from planning.fleet import days
from planning.fleet.models import Booking
from planning.formats import counted, long_date
from planning.network.effects import Edit, Effect
from planning.routes.services import LAST_DAY
from planning.tables.times import day_bounds
from planning.tables.vehicles import VEHICLES

from . import phases
from .carrier import bidding, offering
from .carrier.desk import Desk
from .coalitions import require_currency
from .mechanism.messages import Method
from .models import ENDED, Coalition, OwnBids, OwnOffer, Phase, Round, Seat, Statement

DEFAULT_SECONDS = 10
MAX_SECONDS = 600
DEFAULT_PHASE = timedelta(hours=1)


@transaction.atomic
def start_round(
    coalition: Coalition,
    by: User | None,
    day: date | None = None,
    offering_ends: datetime | None = None,
    bidding_ends: datetime | None = None,
    confirmation_ends: datetime | None = None,
    method: str = Method.TRADING,
    seconds: int = DEFAULT_SECONDS,
    iterations: int | None = None,
) -> Round:
    Coalition.objects.select_for_update(no_key=True).get(pk=coalition.pk)
    day = day or days.today() + timedelta(days=1)
    if not days.today() <= day <= LAST_DAY:
        raise Refused(f"Choose a day from today until {LAST_DAY.year}.")
    if any(
        end and end.year > LAST_DAY.year for end in (offering_ends, bidding_ends, confirmation_ends)
    ):
        raise Refused(f"Choose deadlines until {LAST_DAY.year}.")
    offering_ends = offering_ends or timezone.now() + DEFAULT_PHASE
    bidding_ends = bidding_ends or offering_ends + DEFAULT_PHASE
    confirmation_ends = confirmation_ends or bidding_ends + DEFAULT_PHASE
    if not timezone.now() < offering_ends < bidding_ends < confirmation_ends:
        raise Refused("The deadlines must lie ahead, in the order offering, bidding, confirmation.")
    if confirmation_ends >= day_bounds(day, current_carrier().zone)[1]:
        raise Refused(
            f"The deadlines leave no time to drive on {long_date(day)}. Choose earlier ones."
        )
    if coalition.partners.count() < 2:
        raise Refused("A round needs a second carrier. Invite one first.")
    if coalition.rounds.filter(day=day, is_job=False, trial=None).exclude(phase__in=ENDED).exists():
        raise Refused(f"A round for {long_date(day, year=False)} is running already.")
    created = Round.objects.create(
        coalition=coalition,
        started_by=current_carrier(),
        day=day,
        offering_ends=offering_ends,
        bidding_ends=bidding_ends,
        confirmation_ends=confirmation_ends,
        method=method,
        seconds=seconds,
        iterations=iterations,
    )
    audit(by, f"Started “{created}” in {coalition}.")
    with phases.changing(created.pk) as round:
        _seat_autopilots(round)
    return round


def _seat_autopilots(round: Round) -> None:
    for partner in round.coalition.partners.filter(autopilot=True).order_by("carrier_id"):
        seat = round.seats.create(carrier=partner.carrier, on_autopilot=True, sits_out=True)
        # One that has nothing to offer sits out, and its reason is not for the starter to read.
        with carrier_scope(partner.carrier), suppress(Refused):
            require_currency(round.coalition)
            offering.make(round, seat, offering.Choice())
            audit(None, f"The autopilot made an offer in “{round}”.")


@contextmanager
def during(round: Round, *allowed: str) -> Iterator[Round]:
    with phases.changing(round.pk) as present:
        if present.phase not in allowed:
            state = "has ended" if present.has_ended else f"is in its {present.phase} phase"
            raise Refused(
                f"That is not possible now: the {'bidding' if round.is_job else 'round'} {state}."
            )
        if phases.is_past_deadline(present):
            raise Refused(f"That is too late: the deadline for {present.phase} has passed.")
        yield present


def seat_in(round: Round) -> Seat:
    """Acting by hand ends the autopilot for this round."""
    if not round.coalition.partners.filter(carrier=current_carrier()).exists():
        raise Refused(f"You have left {round.coalition}.")
    return round.seats.update_or_create(
        carrier=current_carrier(), defaults={"on_autopilot": False, "needs_a_yes": False}
    )[0]


def make_offer(round: Round, choice: offering.Choice, by: User) -> None:
    with during(round, Phase.OFFERING) as round:
        require_currency(round.coalition)
        offering.make(round, seat_in(round), choice)
        audit(by, f"Made an offer in “{round}”.")


def change_terms(
    round: Round, mode: str, margin_percent: float, transfer_price: Decimal | None, by: User
) -> None:
    """Change how to bid and the transfer price, and keep the orders and vehicles."""
    with during(round, Phase.OFFERING) as round:
        offering.set_terms(
            Desk.of(round).offer, seat_in(round), mode, margin_percent, transfer_price
        )
        audit(by, f"Changed the terms of the offer in “{round}”.")


def sit_out(round: Round, by: User) -> None:
    with during(round, Phase.OFFERING) as round:
        offering.withdraw(round, seat_in(round))
        audit(by, f"Chose to sit out “{round}”.")


def place_bids(round: Round, stated: Mapping[int, bidding.StatedBid], by: User) -> list[str]:
    """Returns a warning for each that is below the carrier's own cost."""
    with during(round, Phase.BIDDING) as present:
        desk = Desk.of(present)
        bids, routes = bidding.checked(desk, stated)
        bidding.submit(desk, OwnBids.Source.STATED, bids, routes)
        audit(by, f"Placed {counted(len(stated), 'bid')} in “{round}”.")
    return bidding.below_cost(desk, stated, bids, routes) if routes else []


def withdraw_bids(round: Round, batch_id: UUID, by: User) -> None:
    with during(round, Phase.BIDDING) as round:
        for batch in OwnBids.objects.filter(round=round, pk=batch_id, source=OwnBids.Source.STATED):
            bidding.take_back(Desk.of(round), batch)
            audit(by, f"Withdrew {counted(batch.count, 'bid')} in “{round}”.")


def declare_ready(
    round: Round,
    phase: str,
    by: User,
    km_saved: float | None = None,
    vehicles_saved: int | None = None,
) -> None:
    """Ready in the confirmation phase means confirmed. The caller names the phase that it has
    seen, so that a repeated click does not also finish the next one."""
    seat = round.own_seat()
    if seat and seat.ready_in == phase:
        return
    if phase not in (Phase.OFFERING, Phase.BIDDING, Phase.CONFIRMATION):
        raise Refused("Only offering, bidding and confirmation wait for you.")
    with during(round, phase) as round:
        seat = Desk.of(round).seat
        if not seat.has_price:
            raise Refused("Your transfer price is still being worked out.")
        seat.ready_in = phase
        seat.save()
        unreported = Statement.objects.filter(round=round, km_saved=None)
        unreported.update(km_saved=km_saved, vehicles_saved=vehicles_saved)
        what = "Confirmed the award" if phase == Phase.CONFIRMATION else f"Finished {phase}"
        audit(by, f"{what} in “{round}”.")


def decline(round: Round, by: User) -> None:
    with during(round, Phase.CONFIRMATION) as round:
        phases.close(round, f"{Desk.of(round).seat.carrier} declined the award.")
        audit(by, f"Declined the award in “{round}”.")


def cancel(round: Round, by: User) -> None:
    if round.started_by_id != current_carrier().pk:
        raise Refused(f"Only {round.started_by}, who started the round, can cancel it.")
    with phases.changing(round.pk) as round:
        if round.has_ended:
            raise Refused("That is not possible now: the round has ended.")
        phases.close(
            round, f"{round.started_by} cancelled the {'job' if round.is_job else 'round'}."
        )
        audit(by, f"Cancelled “{round}”.")


def leave_the_autopilot(coalition: Coalition, **_: Any) -> None:
    """In the rounds that are running. Nobody chose their offers, so silence confirms none."""
    seats = Seat.objects.filter(carrier=current_carrier(), on_autopilot=True, round__trial=None)
    running = seats.filter(round__coalition=coalition).exclude(round__phase__in=ENDED)
    for pk in list(running.values_list("round", flat=True)):
        with phases.changing(pk):
            running.filter(round=pk).update(on_autopilot=False, needs_a_yes=True)


def effects_on_offers(edits: Sequence[Edit]) -> Iterator[Effect]:
    for edit in (e for e in edits if e.old and set(e.columns) & set(VEHICLES.planned_on[1:])):
        reserved = Booking.objects.filter(vehicle__name=edit.old.name).values("commitment")
        for round in Round.visible().filter(pk__in=reserved):
            offered = f"{edit.old.name} is offered in “{round}”."
            if round.phase == Phase.OFFERING:
                # A round is locked before its carriers are, so this waits for ours to be free.
                again = partial(after_exclusive, partial(_offer_again, round))
                yield Effect(f"{offered} Your offer is worked out anew.", follow=again)
            else:
                yield Effect(
                    f"{offered} If the award needs it, the round closes and nothing moves."
                )


def _offer_again(round: Round) -> None:
    with suppress(Refused), during(round, Phase.OFFERING) as round:
        seat, offer = round.own_seat(), OwnOffer.objects.filter(round=round).first()
        if seat and offer:
            try:
                offering.make(round, seat, offering.as_a_choice(offer))
            except Refused as refusal:
                offering.withdraw(round, seat)
                audit(None, f"The offer in “{round}” was withdrawn. {refusal}")
