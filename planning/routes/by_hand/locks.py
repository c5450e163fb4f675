"""Planning around routes that are to stay as they are."""

from collections.abc import Callable
from dataclasses import replace

from planning.carriers.errors import Refused, listed
from planning.routes.describing import assemble
from planning.routes.results import RoutePlan
from planning.routes.workload import Workload, set_apart

from .draft import Draft, Orders


def still_possible(workload: Workload, locked: Orders) -> Orders:
    """Without the requests that are no longer open."""
    if gone := set(locked) - {name for shift in workload.shifts for name in shift.titles}:
        raise Refused(f"{listed(gone)} is no longer free, so its route cannot be locked.")
    known = {row.reference for row in workload.requests}
    kept = {name: tuple(s for s in stops if s[0] in known) for name, stops in locked.items()}
    return {name: stops for name, stops in kept.items() if stops}


def plan_around(
    workload: Workload, locked: Orders, search: Callable[[Workload], RoutePlan]
) -> RoutePlan:
    if not locked:
        return search(workload)
    kept = Draft(workload, locked).plan()
    driven = set(kept.references)
    shifts = (s for s in set_apart(workload.shifts, locked) if s.titles[0] not in locked)
    requests = (row for row in workload.requests if row.reference not in driven)
    words = {row.reference: row.same_vehicle.casefold() for row in workload.requests}
    riding = {
        words[ref]: route.name for route in kept.routes for ref in route.references if words[ref]
    }
    rest = search(
        replace(
            workload,
            shifts=set_apart(shifts, riding.values()),
            requests=tuple(requests),
            riding=workload.riding | riding,
        )
    )
    whole = assemble(workload, kept.routes + rest.routes, rest.subcontracted, rest.unserved)
    return replace(whole, evenness=rest.evenness)
