"""What an order would add to each route, worked out for a few routes at a time.

A table of all distances would grow with the square of the day, and a quote needs few of them.
"""

from collections.abc import Callable, Container, Iterator, Mapping
from dataclasses import replace
from itertools import count
from typing import Any

import msgspec

from planning.fleet import days
from planning.fleet.results import RoutePlan
from planning.fleet.workload import Workload, codes_used, set_apart
from planning.network.models import Request
from planning.network.stored_rows import places_named
from planning.tables.columns import Context
from planning.tables.requests import REQUESTS, RequestRow
from planning.tables.sheet import Cell

from .draft import Draft, Fit, orders_of, ranked

ROUTES_AT_ONCE = 10


class Prices:
    """The app that knows the rates lies above this one, and sets this."""

    of_row: Callable[[RequestRow], Any] = staticmethod(lambda row: None)


def with_price(fits: list[Fit], row: RequestRow) -> dict[str, Any]:
    """A quote as the API gives it."""
    return dict(msgspec.to_builtins({"fits": fits, "price": Prices.of_row(row)}))


def quoted_row(cells: Mapping[str, Cell]) -> RequestRow:
    """With a reference that no stored order has."""
    names = (f"The new order{'′' * primes}" for primes in count())
    reference = next(name for name in names if not Request.objects.filter(reference=name).exists())
    places = places_named(cells.get(end) for end in ("origin", "destination"))
    return REQUESTS.clean({**cells, "reference": reference}, Context(places))


def with_row(workload: Workload, row: RequestRow) -> Workload:
    requests = (*workload.requests, row)
    places = places_named([row.origin, row.destination]).by_code
    places |= {place.code: place for place in workload.locations}
    codes = codes_used(workload.shifts, requests)
    own = days.travel_between(codes)
    travel = replace(workload.travel, own_legs=own.own_legs, profile_legs=own.profile_legs)
    locations = tuple(places[code] for code in codes)
    riding = workload.riding | days.riding_of([row])
    shifts = set_apart(workload.shifts, riding.values())
    return replace(
        workload,
        locations=locations,
        shifts=shifts,
        requests=requests,
        travel=travel,
        riding=riding,
    )


def fits_into(
    workload: Workload, plan: RoutePlan, row: RequestRow, dropped: Container[str]
) -> list[Fit]:
    workload, orders = with_row(workload, row), orders_of(plan)
    orders = {title: [s for s in own if s[0] not in dropped] for title, own in orders.items()}
    rows, routes = {r.reference: r for r in workload.requests}, {r.title: r for r in plan.routes}
    party = row.same_vehicle.casefold()
    with_mates = [
        routes[title].name
        for title, own in orders.items()
        if party and any(rows[reference].same_vehicle.casefold() == party for reference, _ in own)
    ]
    riding = {party: with_mates[-1]} if with_mates else {}
    shifts = set_apart(workload.shifts, orders)

    def fits() -> Iterator[Fit]:
        for at in range(0, len(shifts), ROUTES_AT_ONCE):
            some = shifts[at : at + ROUTES_AT_ONCE]
            own = {title: orders[title] for shift in some if (title := shift.titles[0]) in orders}
            references = dict.fromkeys(ref for stops in own.values() for ref, _ in stops)
            requests = (*map(rows.__getitem__, references), row)
            part = replace(workload, shifts=some, requests=requests, subcontractors=())
            part = replace(part.with_places_used(), riding=workload.riding | riding)
            yield from Draft(part, own).fits(row.reference, routes)

    return ranked(fits())
