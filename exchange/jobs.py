"""Offering one order to the partners now, and bidding for theirs."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from django.contrib.auth.models import User
from django.db import transaction

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier
from planning.carriers.services import audit
from planning.fleet import days
from planning.formats import moment, money
from planning.network.models import Request
from planning.runs import clock
from planning.tables.cents import from_cents, to_cents

from . import agent, border, coalitions, services
from .carrier import bidding, offering
from .carrier.desk import Desk
from .mechanism.messages import Bid, Method
from .models import Coalition, Mode, OwnBids, OwnOffer, Phase, Round, Seat, Statement
from .wire import Lot

LONGEST_WAIT = timedelta(days=14)


@transaction.atomic
def offer(
    coalition: Coalition, request: Request, most: Decimal, until: datetime, by: User
) -> Round:
    """`most` is what the owner would pay. No partner learns it."""
    coalitions.require_currency(coalition)
    now, owner = clock.now(), current_carrier()
    if not now < until <= now + LONGEST_WAIT:
        raise Refused(f"The deadline must lie within the next {LONGEST_WAIT.days} days.")
    if (closes := request.pickup_until or request.due) and closes <= until:
        raise Refused(f"The deadline leaves no time to drive: {request} closes {moment(closes)}.")
    apart = coalition.kept_apart_from(owner.pk)
    if not (others := coalition.partners.exclude(carrier__in=[owner.pk, *apart])):
        raise Refused(f"{coalition} has no partner that you could give it to.")
    begins = request.ready or request.pickup_until or request.deliver_from or request.due or now
    job = Round.objects.create(
        coalition=coalition,
        started_by=owner,
        is_job=True,
        day=max(days.today(), begins.astimezone(owner.zone).date()),
        offering_ends=now,
        bidding_ends=until,
        confirmation_ends=until,
        method=Method.TRADING,
        seconds=0,
        phase=Phase.BIDDING,
    )
    choice = offering.Choice(Mode.REMOTE, [request.reference], transfer_price=most)
    offering.make(job, job.seats.create(carrier=owner), choice)
    offering.publish(job)
    agent.open_pool(job)
    job.save()
    for partner in others:
        job.seats.create(carrier_id=partner.carrier_id, sits_out=True)
    audit(by, f"Offered {request} to the partners in {coalition}.")
    return job


def bid(job: Round, price: Decimal | None, by: User) -> None:
    """It takes the place of an earlier bid. With no price, the carrier passes."""
    if job.started_by_id == current_carrier().pk:
        raise Refused("This job is your own.")
    with services.during(job, Phase.BIDDING) as job:
        coalitions.require_currency(job.coalition)
        seat = services.seat_in(job)
        for batch in OwnBids.objects.filter(round=job):
            bidding.take_back(Desk.of(job), batch)
        offering.withdraw(job, seat)
        if price is not None:
            one_vehicle = offering.Choice(
                Mode.REMOTE, (), remote_vehicles=[1], transfer_price=Decimal(0)
            )
            offering.make(job, seat, one_vehicle)
            own = Bid(seat.bidder, 0, frozenset({0}), float(price))
            bidding.submit(Desk.of(job), OwnBids.Source.STATED, [own], [])
        Seat.objects.filter(pk=seat.pk).update(ready_in=Phase.BIDDING)
        audit(by, f"Passed on “{job}”." if price is None else f"Bid {money(price)} for “{job}”.")


def award_now(job: Round, by: User) -> None:
    if job.started_by_id != current_carrier().pk:
        raise Refused(f"Only {job.started_by} can end the bidding.")
    with services.during(job, Phase.BIDDING) as job:
        if not border.bids(job):
            raise Refused("Nobody has bid yet. You can wait, or take the job back.")
        job.seats.filter(carrier=current_carrier()).update(ready_in=Phase.BIDDING)
        audit(by, f"Ended the bidding for “{job}”.")


@dataclass(frozen=True, slots=True)
class View:
    """A job as the carrier in scope may see it."""

    job: Round
    lot: Lot
    is_ours: bool
    reference: str = ""  # These three are for its owner.
    most: Decimal | None = None
    bids: int | None = None
    own_bid: Decimal | None = None
    price: Decimal | None = None  # These two once it is awarded, for its owner and its winner.
    winner: str = ""

    @classmethod
    def of(cls, job: Round) -> "View":
        statement, handover = Statement.objects.filter(round=job).first(), job.handovers.first()
        price, winner = None, ""
        if statement and handover:
            price, winner = abs(statement.net_payment), handover.winner.name
        if job.started_by_id == current_carrier().pk:
            own = OwnOffer.objects.get(round=job)
            terms = own.workload.requests[0].reference, own.stated_price, len(border.bids(job))
            return cls(job, job.lots[0], True, *terms, None, price, winner)
        batch = OwnBids.objects.filter(round=job).first()
        own_bid = from_cents(to_cents(batch.bids[0].price)) if batch else None
        return cls(job, job.lots[0], False, own_bid=own_bid, price=price, winner=winner)
