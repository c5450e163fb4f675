"""When a leg can begin and has to end, given the legs around it."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta
from itertools import pairwise, takewhile
from uuid import UUID

from planning.carriers.scoping import current_carrier
from planning.network import sql
from planning.network.models import CUT_OFF, Fulfilment, Hub, Request, Status
from planning.tables.globe import km_between
from planning.tables.requests import Planning

Chain = list[Request]  # The legs of an order, in sequence.
FITTED = ("ready", "due", "is_held_back")


def arrival(leg: Request) -> datetime | None:
    """None while nobody knows. One that is open or bought is taken to keep its deadline."""
    if leg.status == Status.DELIVERED:
        return leg.delivered_at
    if leg.failed or leg.setback in CUT_OFF:
        return None
    if leg.status == Status.OPEN:
        return None if leg.ready and leg.due and leg.due < leg.ready else leg.due
    is_timed = leg.fulfilment == Fulfilment.OWN_FLEET or leg.planner == Planning.EXPRESS
    return leg.expected_delivery or (None if is_timed else leg.due)


def free_after(leg: Request, transfers: Mapping[UUID, timedelta]) -> datetime | None:
    arrives = arrival(leg)
    return arrives and arrives + transfers.get(leg.destination_id, timedelta(0))


def fit_open_legs(chains: Iterable[Chain]) -> None:
    """A changed window outdates the proposals that were made for the old one."""
    chains = [
        legs
        for legs in chains
        if any(leg.status == Status.OPEN or leg.is_held_back for leg in legs)
    ]
    transfers, changed = Hub.transfers() if chains else {}, []
    for legs in chains:
        before = [[getattr(leg, name) for name in FITTED] for leg in legs]
        _fit(legs, transfers)
        for leg, old in zip(legs, before, strict=True):
            values = {name: getattr(leg, name) for name in FITTED}
            changed += [{"id": leg.pk, **values}] * (list(values.values()) != old)
    sql.update(Request, changed)


def _fit(legs: Chain, transfers: Mapping[UUID, timedelta]) -> None:
    """Beside an open leg, a window leaves at least the time to drive that."""
    for before, leg in pairwise(legs):
        if leg.status == Status.OPEN and not leg.follow_up:
            transfer = transfers.get(leg.origin_id, timedelta(0))
            soonest = before.ready and before.ready + _least_time(before) + transfer
            known = soonest if before.status == Status.OPEN else free_after(before, transfers)
            leg.ready = to_the_minute(known, 1) or leg.ready
    for after, leg in pairwise(reversed(legs)):
        if leg.status == Status.OPEN:
            leaves = after.picked_up_at or after.expected_pickup or after.ready
            if after.status == Status.OPEN:
                leaves = after.due and after.due - _least_time(after)
            transfer = transfers.get(after.origin_id, timedelta(0))
            leg.due = to_the_minute(leaves and leaves - transfer, 0)
    for at, leg in enumerate(legs):
        leg.is_held_back = leg.status == Status.OPEN and _has_to_wait(legs, at)


def _has_to_wait(legs: Chain, at: int) -> bool:
    """Of open legs on end, the one by a timetable is planned first, and else the earliest."""
    if at and legs[at - 1].status != Status.OPEN and arrival(legs[at - 1]) is None:
        return True
    around = [
        leg
        for side in (reversed(legs[:at]), legs[at:])
        for leg in takewhile(lambda leg: leg.status == Status.OPEN, side)
    ]
    return min(around, key=lambda leg: (leg.planner == Planning.ROUTES, leg.position)) != legs[at]


def _least_time(leg: Request) -> timedelta:
    carrier = current_carrier()
    km = km_between(leg.origin, leg.destination) * carrier.detour_factor
    return timedelta(hours=km / carrier.speed_kmh * (leg.planner == Planning.ROUTES))


def to_the_minute(instant: datetime | None, upward: int) -> datetime | None:
    if instant is None:
        return None
    return (instant + upward * timedelta(seconds=59.999)).replace(second=0, microsecond=0)
