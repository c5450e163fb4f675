"""A corridor as someone states it, with its blanks still to be filled and its faults found."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from planning.carriers.scoping import current_style
from planning.network.editing import places_of
from planning.network.models import Location
from planning.solvers.consolidation import problem
from planning.solvers.consolidation.problem import Arrivals, BadProblem, TripCost, TripModel
from planning.tables.globe import km_between
from planning.tables.reading.files import read_file
from planning.tables.reading.mapping import IGNORED
from planning.tables.reading.unknown import OTHERS
from planning.tables.requests import REQUESTS, RequestRow

from . import pattern
from .inputs import Schedule


@dataclass(frozen=True, slots=True)
class Call:
    location: Location
    truck_price: Decimal
    km: float | None = None  # None: in a straight line from the origin.
    share: float | None = None


@dataclass(frozen=True, kw_only=True)
class Draft:
    name: str
    origin: Location
    capacity: int
    sailing_days: Sequence[int]
    schedule: Schedule
    terminals: Sequence[Call]
    trip_model: TripModel
    trip_costs: Sequence[TripCost] = ()
    arrivals: Arrivals | None = None  # None: fit them, and the shares, to past orders.
    reserves_requests: bool | None = None  # None: as it is, which for a new corridor is on.


def problem_of(draft: Draft) -> problem.Problem:
    origin, places = draft.origin, [call.location for call in draft.terminals]
    if not places:
        raise BadProblem("terminals", "Name at least one terminal.")
    if origin in places:
        raise BadProblem("terminals", f"{origin} is the origin, so it cannot be a terminal.")
    if twice := [place for place in places if places.count(place) > 1]:
        raise BadProblem("terminals", f"The terminal {twice[0]} is there twice.")
    unplaced = [call.location for call in draft.terminals if call.km is None]
    if 0 < len(unplaced) < len(places):
        raise BadProblem("terminals", f"{unplaced[0]} has no km. Give them all, or none.")
    arrivals, shares = (
        (draft.arrivals, _typed_shares(draft.terminals))
        if draft.arrivals
        else pattern.fit(origin, places, draft.schedule)
    )
    terminals = (
        problem.Terminal(
            call.location.code,
            shares[call.location.code],
            float(call.truck_price),
            round(km_between(origin, call.location), 1) if call.km is None else call.km,
        )
        for call in draft.terminals
    )
    trips, days = (draft.trip_model, tuple(draft.trip_costs)), sorted(set(draft.sailing_days))
    return problem.Problem(tuple(terminals), draft.capacity, arrivals, *trips, tuple(days))


def requests_in(file: bytes) -> list[RequestRow]:
    reading = read_file(REQUESTS, file, places_of(), {OTHERS: IGNORED}, style=current_style())
    return list(reading.checked().rows.values())


def fitted_to(draft: Draft, rows: Sequence[RequestRow]) -> Draft:
    """A file does not say when its orders were booked, so the days until ready stay."""
    assert draft.arrivals
    places = [call.location for call in draft.terminals]
    arrivals, shares = pattern.fit(draft.origin, places, draft.schedule, rows)
    return replace(
        draft,
        arrivals=replace(arrivals, release_days=draft.arrivals.release_days),
        terminals=[replace(call, share=shares[call.location.code]) for call in draft.terminals],
    )


def _typed_shares(calls: Sequence[Call]) -> dict[str, float]:
    if all(call.share is None for call in calls):
        return pattern.in_shares({call.location.code: 1 for call in calls})
    if blank := [call.location for call in calls if call.share is None]:
        raise BadProblem("terminals", f"{blank[0]} has no share. Give them all, or none.")
    return {call.location.code: call.share or 0.0 for call in calls}
