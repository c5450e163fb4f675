"""Putting orders and vehicles into a round, and pricing them."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta
from decimal import Decimal

import msgspec
from django.db.models import Q, QuerySet

from exchange import border, errands
from exchange.effort import stopping_rule
from exchange.lots import as_lot, from_then_on
from exchange.models import Errand, Mode, Offering, OwnOffer, Partner, Round, Seat
from exchange.wire import Terms
from planning.carriers.errors import Refused, listed
from planning.carriers.scoping import exclusive
from planning.fleet import availability, days
from planning.fleet.driving_hours import DAILY_DRIVING, Stint
from planning.fleet.results import RoutePlan
from planning.fleet.workload import Shift, Workload
from planning.formats import counted, long_date
from planning.network.editing import places_of
from planning.network.models import Request, Status, Vehicle
from planning.orders import commitments
from planning.orders.assignment import HAS_NO_RIDING_RULE, meant_for
from planning.routes.solving import plan_routes
from planning.tables.places import Places
from planning.tables.requests import Planning

from .suggestion import efficient_routes, without

MAX_REQUESTS = 1000
# An open-ended shift would reserve its vehicles for ever.
LONGEST_SHIFT = timedelta(hours=24)


@dataclass(frozen=True, slots=True)
class Choice:
    """None stands for all. With neither references nor vehicles, Groupage suggests what to keep."""

    mode: str = Mode.AUTOMATIC
    references: Collection[str] | None = None
    vehicles: Mapping[str, int] | None = None
    remote_vehicles: Sequence[
        int
    ] = ()  # Counts alone, from a carrier that keeps its fleet to itself.
    margin_percent: float = 0
    transfer_price: Decimal | None = None


def choosable(round: Round) -> QuerySet[Request]:
    """The day's orders that are open or in this round. A partner's are not ours to pass on,
    and a leg or one with a pin or a rule for the ride is meant for a vehicle of ours."""
    is_free = Q(meant_for(Planning.ROUTES), status=Status.OPEN) | Q(
        status=Status.OFFERED, commitment=round.pk
    )
    return days.requests_of(round.day).filter(
        is_free, HAS_NO_RIDING_RULE, owner_name="", pinned_to="", follow_up="", parent=None
    )


@exclusive()
def make(round: Round, seat: Seat, choice: Choice) -> OwnOffer:
    withdraw(round, seat)
    places, is_remote = places_of(), choice.mode == Mode.REMOTE
    rules = round.coalition.partners.get(carrier=seat.carrier)
    if not round.is_job:
        _require_at_cost(round, choice.mode, choice.margin_percent, choice.transfer_price)
    rows = [request.to_row() for request in _chosen_requests(round, choice.references, rules)]
    # A stated price is for all that was chosen, so nothing more may be kept back from it.
    is_suggested = (choice.references, choice.vehicles, choice.transfer_price) == (None, None, None)
    shifts = [] if is_remote else _chosen_shifts(round, choice.vehicles, places)
    counts = list(choice.remote_vehicles) if is_remote else [len(s.numbers) for s in shifts]
    if not rows and not any(counts):
        raise Refused(f"An offer needs an open order or a free vehicle on {long_date(round.day)}.")
    if is_remote and choice.transfer_price is None:
        raise Refused("State the transfer price: without your vehicles we cannot work it out.")
    workload = days.workload_of(rows, shifts, places)
    offer = OwnOffer.objects.create(
        round=round,
        mode=choice.mode,
        margin_percent=choice.margin_percent,
        keeps_efficient_routes=is_suggested and rules.offers == Offering.SUGGESTED,
        workload_data=msgspec.to_builtins(workload),
        vehicle_ids={
            v.name: str(v.pk)
            for v in Vehicle.objects.filter(name__in=[s.vehicle.name for s in shifts])
        },
        vehicle_counts=counts,
        stated_price=choice.transfer_price,
    )
    commitments.commit({Status.OFFERED: rows}, round.pk)
    _reserve(offer, shifts)
    seat.sits_out, seat.has_price, seat.ready_in = False, is_remote, ""
    seat.bids_automatically = choice.mode == Mode.AUTOMATIC
    seat.save()
    if not is_remote:
        errands.give(round, Errand.Kind.OFFER, seat)
    return offer


def _require_at_cost(round: Round, mode: str, margin: float, price: Decimal | None) -> None:
    if round.coalition.is_at_cost and (mode == Mode.REMOTE or margin or price is not None):
        raise Refused(
            f"In {round.coalition} everyone bids at the costs that Groupage works out. That rules "
            "out a margin, a transfer price of your own, and bidding from your own machine."
        )


def by_the_rules(requests: Iterable[Request], rules: Partner) -> list[Request]:
    kept = {name.casefold() for name in rules.keeps_customers}
    offered = () if rules.offers == Offering.VEHICLES else requests
    return [request for request in offered if request.customer.casefold() not in kept]


def _chosen_requests(
    round: Round, references: Collection[str] | None, rules: Partner
) -> list[Request]:
    available = choosable(round)
    if references is None:
        chosen = by_the_rules(available, rules)
    else:
        chosen = list(available.filter(reference__in=references))
    if missing := set(references or ()) - {request.reference for request in chosen}:
        raise Refused(
            f"These are not open orders of yours for that day that partners can take: "
            f"{listed(missing)}. A leg stays with you, and so does an order that is meant for "
            "another planner, is pinned, or has a rule for the ride."
        )
    if len(chosen) > MAX_REQUESTS:
        raise Refused(f"An offer holds up to {MAX_REQUESTS:,} orders. Choose among yours.")
    return chosen


def _chosen_shifts(round: Round, wanted: Mapping[str, int] | None, places: Places) -> list[Shift]:
    free = [
        replace(s, end=s.end or s.start + LONGEST_SHIFT)
        for s in availability.free_shifts(round.day, places)
    ]
    free = from_then_on(free, round.confirmation_ends)
    if wanted is None:
        return free
    lacking, chosen = dict(wanted), []
    for shift in free:
        if numbers := shift.numbers[: lacking.get(shift.vehicle.name, 0)]:
            chosen.append(replace(shift, numbers=numbers))
            lacking[shift.vehicle.name] -= len(numbers)
    if short := [name for name, count in lacking.items() if count]:
        raise Refused(f"You do not have that many free vehicles of {listed(short)}.")
    return chosen


def _reserve(offer: OwnOffer, shifts: Sequence[Shift]) -> None:
    availability.release(offer.round_id)
    availability.reserve(
        (offer.round_id, offer.vehicle_ids[s.vehicle.name], number, (s.start, s.end or s.start))
        for s in shifts
        for number in s.numbers
    )
    # Until the award says otherwise, plans for the days around must allow for a full day's work.
    availability.count_hours(
        (
            offer.round_id,
            offer.vehicle_ids[s.vehicle.name],
            n,
            [Stint(s.start, s.end, DAILY_DRIVING)],
        )
        for s in shifts
        if s.end and s.vehicle.driving_rules
        for n in s.numbers
    )


def as_a_choice(offer: OwnOffer) -> Choice:
    """To make it again with the vehicles as they are now, as far as they are free."""
    free = Counter(
        shift.vehicle.name
        for shift in from_then_on(
            availability.free_shifts(offer.round.day, places_of(), offer.round_id),
            offer.round.confirmation_ends,
        )
        for _ in shift.numbers
    )
    names = {str(pk): name for pk, name in Vehicle.objects.values_list("pk", "name")}
    shifts = offer.workload.shifts
    put_in = Counter(
        names.get(offer.vehicle_ids[s.vehicle.name], "") for s in shifts for _ in s.numbers
    )
    references = [row.reference for row in offer.workload.requests]
    terms = {"margin_percent": offer.margin_percent, "transfer_price": offer.stated_price}
    return Choice(offer.mode, references, put_in & free, **terms)


def set_terms(
    offer: OwnOffer, seat: Seat, mode: str, margin_percent: float, price: Decimal | None
) -> None:
    if Mode.REMOTE in (mode, offer.mode):
        raise Refused("An offer from your own machine is changed by making it again.")
    _require_at_cost(offer.round, mode, margin_percent, price)
    offer.mode, offer.margin_percent, offer.stated_price = mode, margin_percent, price
    offer.save()
    seat.bids_automatically, seat.ready_in = mode == Mode.AUTOMATIC, ""
    seat.save()


def plan_alone(round: Round) -> tuple[Workload, RoutePlan]:
    workload = OwnOffer.objects.get(round=round).workload
    return workload, plan_routes(workload, stopping_rule(round, Errand.Kind.OFFER))


@exclusive()
def set_price(round: Round, seat: Seat, workload: Workload, plan: RoutePlan) -> None:
    offer = OwnOffer.objects.get(round=round)
    kept = efficient_routes(workload, plan) if offer.keeps_efficient_routes else []
    offered, alone, held_back = without(workload, plan, kept)
    offer.workload_data, offer.plan_data, offer.held_back_data = msgspec.to_builtins(
        (offered, alone, held_back)
    )
    offer.vehicle_counts = [len(shift.numbers) for shift in offered.shifts]
    offer.save()
    if not round.trial_id:
        freed = [entry.reference for entry in held_back]
        commitments.reopen(Request.objects.filter(commitment=round.pk, reference__in=freed))
        _reserve(offer, offered.shifts)
    Seat.objects.filter(pk=seat.pk).update(has_price=True)


@exclusive()
def release(round: Round) -> None:
    commitments.release(round.pk)
    availability.release(round.pk)


def withdraw(round: Round, seat: Seat) -> None:
    release(round)
    OwnOffer.objects.filter(round=round).delete()
    seat.errands.all().delete()
    seat.sits_out, seat.has_price = True, False
    seat.save()


def publish(round: Round) -> None:
    """Nothing leaves the carrier before offering has closed."""
    offer = OwnOffer.objects.get(round=round)
    places = Places(offer.workload.locations)
    lots = [as_lot(row, places, str(offer.pk)) for row in offer.workload.requests]
    summary = f"places, times and loads of {counted(len(lots), 'order')}"
    readers = "" if round.trial_id else f"All who take part, in {round.coalition}"
    border.send(round, border.Kind.LOTS, lots, summary, to=readers)
    terms = Terms(offer.transfer_price or Decimal(0), tuple(offer.vehicle_counts))
    border.send(round, border.Kind.TERMS, terms, "transfer price and numbers of vehicles")
