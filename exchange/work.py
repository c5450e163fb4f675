"""The errands. Each computes with no lock held, and returns how to store its result."""

from collections.abc import Callable
from contextlib import suppress

from planning.carriers.scoping import carrier_scope
from planning.carriers.services import audit
from planning.formats import counted
from planning.travel.osrm import TROUBLE

from . import agent, border, hosting, phases
from .carrier import bidding, offering, winning
from .carrier.desk import Desk
from .mechanism.messages import Undrivable
from .models import Errand, OwnBids, OwnOffer, Round, Seat

Store = Callable[[Round], None]


def compute(errand: Errand) -> Store:
    if errand.seat is None:
        return _prices(errand.round) if errand.kind == Errand.Kind.PRICES else _award(errand.round)
    with carrier_scope(errand.seat.carrier):
        return (_offer if errand.kind == Errand.Kind.OFFER else _bid)(errand.round, errand.seat)


def give_up(errand: Errand, round: Round, why: str = "") -> None:
    """Go on without the result. Bids already placed stand, and old prices will do."""
    if errand.kind == Errand.Kind.AWARD:
        cause = (
            "for want of the road service"
            if why.startswith(TROUBLE)
            else "through a fault in Groupage"
        )
        phases.close(round, f"The award failed {cause}. Nothing has moved.")
    elif errand.kind == Errand.Kind.OFFER and errand.seat:
        with carrier_scope(errand.seat.carrier):
            offering.withdraw(round, errand.seat)
            audit(None, f"The offer in “{round}” could not be priced, and was withdrawn. {why}")
    elif why and errand.seat:
        with carrier_scope(errand.seat.carrier):
            audit(None, f"No automatic bids could be made in “{round}”. {why}")


def note_late_bids(errand: Errand) -> None:
    if errand.seat:
        with carrier_scope(errand.seat.carrier):
            OwnOffer.objects.filter(round=errand.round_id).update(has_late_bids=True)
            audit(None, f"Automatic bids came too late for “{errand.round}”, and were not counted.")


def _offer(round: Round, seat: Seat) -> Store:
    workload, plan = offering.plan_alone(round)

    def store(round: Round) -> None:
        with carrier_scope(seat.carrier):
            offering.set_price(round, seat, workload, plan)

    return store


def _bid(round: Round, seat: Seat) -> Store:
    from .carrier import automatic

    bids, routes = automatic.respond(Desk.of(round))

    def store(round: Round) -> None:
        with carrier_scope(seat.carrier):
            bidding.submit(Desk.of(round), OwnBids.Source.AUTOMATIC, bids, routes)

    return store


def _prices(round: Round) -> Store:
    prices = agent.work_out_prices(round)
    return lambda round: agent.announce(round, prices)


def _award(round: Round) -> Store:
    try:
        with suppress(hosting.HostLost):
            return _award_with(round, hosting.other_workers())
        return _award_with(round, 0)
    except Undrivable:
        outcome = "A winner cannot drive what was left of its bids. Nothing has moved."
        return lambda round: phases.close(round, outcome)


def _award_with(round: Round, other_workers: int) -> Store:
    from .carrier import automatic

    desks, statements = {}, {}
    for seat in round.participants():
        with carrier_scope(seat.carrier):
            desks[seat] = Desk.of(round)
    with hosting.bidders_of(round, other_workers) as (bidders, threads):
        witnesses = {s: automatic.Witness(b) for s, b in bidders.items() if s.bids_automatically}
        award, settlement = agent.decide(
            round, {s.bidder: w for s, w in witnesses.items()}, threads
        )
        for seat, desk in desks.items():
            share = settlement.shares[seat.bidder]
            statements[seat] = winning.draw_up(desk, award, share, bidders[seat].routes_for)

    def store(round: Round) -> None:
        for seat, witness in witnesses.items():
            if witness.answers:
                summary = f"{counted(len(witness.answers), 'answer')} while trading"
                with carrier_scope(seat.carrier):
                    border.send(round, border.Kind.TRADING, witness.answers, summary)
        if settlement.saving <= 0 and not round.trial_id:
            phases.close(round, "No exchange was cheaper than planning alone.")
            return
        for seat, statement in statements.items():
            with carrier_scope(seat.carrier):
                statement.save()
                if winning.falls_short(desks[seat], statement):
                    Seat.objects.filter(pk=seat.pk).update(needs_a_yes=True)
        if round.trial_id:
            phases.close(round, "It was a trial.")
            return
        agent.publish_saving(round, settlement.saving)
        round.is_stable = not settlement.better_alone
        phases.ask_for_confirmation(round)

    return store
