"""A carrier's bids: those of its plan alone, and those that a person or its own machine states."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import msgspec

from exchange import border
from exchange.mechanism.messages import Bid
from exchange.mechanism.validation import BadBid, check_bid
from exchange.models import Mode, OwnBids
from planning.carriers.border import take_back as take_back_message
from planning.formats import counted, money
from planning.routes.encoding import Model
from planning.solvers.routing.checker import check_route
from planning.solvers.routing.plan import Route
from planning.tables.errors import Fault, TableError, quoted

from .desk import Desk
from .route_building import DoesNotFit, build

MAX_PRICE = 999_999_999
MAX_BIDS = 100_000


@dataclass(frozen=True, slots=True)
class StatedBid:
    """Lots and vehicle types count from 1 here, as people see them."""

    lots: Sequence[int]
    vehicle: int | str
    price: Decimal | float | None = None  # None: our own cost.
    vehicles: int = 1


def submit(
    desk: Desk, source: OwnBids.Source, bids: Sequence[Bid], routes: Sequence[Route]
) -> None:
    if not bids:
        return
    summary = f"{counted(len(bids), 'bid')}, each a set of lots and a price"
    OwnBids.objects.create(
        round=desk.round,
        source=source,
        disclosure_id=border.send(desk.round, border.Kind.BIDS, bids, summary),
        count=len(bids),
        bid_data=msgspec.to_builtins(bids),
        route_data=msgspec.to_builtins(routes),
    )
    desk.round.has_unpriced_bids = True
    desk.round.has_unanswered_bids |= source == OwnBids.Source.STATED


def checked(desk: Desk, stated: Mapping[int, StatedBid]) -> tuple[list[Bid], list[Route]]:
    """All the bids, by their row numbers, or TableError with the reason for each bad one."""
    sent = sum(OwnBids.objects.filter(round=desk.round).values_list("count", flat=True))
    if sent + len(stated) > MAX_BIDS:
        raise TableError.of(f"A carrier may place {MAX_BIDS:,} bids in a round.")
    bids, routes, faults = [], [], []
    for row, entry in stated.items():
        try:
            bid, route = _checked(desk, entry)
        except (BadBid, DoesNotFit) as error:
            faults.append(Fault(str(error), row=row))
        else:
            bids.append(bid)
            routes += [route] if route else []
    if faults:
        raise TableError(faults)
    return bids, routes


def _checked(desk: Desk, entry: StatedBid) -> tuple[Bid, Route | None]:
    pool_size, is_remote = len(desk.round.lots), desk.offer.mode == Mode.REMOTE
    for number, times in Counter(entry.lots).items():
        if not 1 <= number <= pool_size:
            raise BadBid(f"There is no lot {number}. The pool has lots 1 to {pool_size}.")
        if times > 1:
            raise BadBid(f"Lot {number} is in the bid more than once.")
    if entry.price is None and is_remote:
        raise BadBid("State a price: without your vehicles we cannot work it out.")
    indices, vehicle_type = (
        [number - 1 for number in entry.lots],
        _vehicle_type(desk, entry.vehicle),
    )
    bid = Bid(
        desk.seat.bidder, vehicle_type, frozenset(indices), float(entry.price or 0), entry.vehicles
    )
    check_bid(bid, desk.terms, pool_size)
    if bid.price > MAX_PRICE:
        raise BadBid(f"A price may be {MAX_PRICE:,} at most.")
    if is_remote:
        return bid, None
    if entry.vehicles != 1:
        raise BadBid("Bid each vehicle's route on its own.")
    timed = build(desk.model_for(vehicle_type), indices)
    price = round(timed.cost, 2) if entry.price is None else bid.price
    if desk.round.coalition.is_at_cost and price > timed.cost + 0.01:
        raise BadBid(f"In this coalition everyone bids at cost, which is {money(timed.cost)} here.")
    return replace(bid, price=price), Route(vehicle_type, timed.route.visits)


def below_cost(
    desk: Desk, rows: Iterable[int], bids: Sequence[Bid], routes: Sequence[Route]
) -> list[str]:
    """A warning for each. Bids from the carrier's own machine have no routes to tell by."""
    problem = Model(desk.workload).problem
    costs = (check_route(problem, route).cost for route in routes)
    return [
        f"Bid {row} asks {money(bid.price)} for a route that costs you {money(cost)}. "
        "If it wins, you may pay more than alone."
        for row, bid, cost in zip(rows, bids, costs, strict=False)
        if bid.price < cost - 0.01
    ]


def _vehicle_type(desk: Desk, vehicle: int | str) -> int:
    names = [shift.vehicle.name.casefold() for shift in desk.offer.workload.shifts]
    if str(vehicle).casefold() in names and isinstance(vehicle, str):
        return names.index(vehicle.casefold())
    numbers = [str(number + 1) for number in range(len(desk.offer.vehicle_counts))]
    if str(vehicle) in numbers:
        return numbers.index(str(vehicle))
    raise BadBid(f"Your offer has no vehicle {quoted(vehicle)}.")


def take_back(desk: Desk, batch: OwnBids) -> None:
    take_back_message(batch.disclosure_id)
    batch.delete()
    desk.round.has_unpriced_bids = True
