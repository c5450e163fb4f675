"""Two plans side by side."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from typing import Any

from planning.fleet.results import RoutePlan
from planning.solvers.routing.plan import Action


@dataclass(frozen=True, slots=True)
class Figure:
    name: str
    first: Decimal | float
    second: Decimal | float
    difference: Decimal | float


@dataclass(frozen=True, slots=True)
class Place:
    vehicle: str
    delivery: datetime | None = None
    location: str = field(default="", compare=False)


@dataclass(frozen=True, slots=True)
class Difference:
    reference: str
    first: Place
    second: Place


@dataclass(frozen=True, slots=True)
class Comparison:
    figures: list[Figure]
    requests: list[Difference]  # Those on another vehicle, or delivered at another time.
    is_same_work: bool


def compare(first: RoutePlan, second: RoutePlan) -> Comparison:
    ours, theirs = _figures(first), _figures(second)
    figures = [Figure(n, ours[n], theirs[n], round(theirs[n] - ours[n], 2)) for n in ours]
    here, there, absent = _places(first), _places(second), Place("Not in this plan")
    requests = [
        Difference(reference, here.get(reference, absent), there.get(reference, absent))
        for reference in sorted(here | there)
        if here.get(reference) != there.get(reference)
    ]
    return Comparison(figures, requests, here.keys() == there.keys())


def _figures(plan: RoutePlan) -> dict[str, Any]:
    return {
        "Cost": plan.cost,
        "Distance (km)": round(plan.km, 1),
        "Hours on the road": round(sum(r.on_duty.total_seconds() for r in plan.routes) / 3600, 1),
        "Vehicles": plan.vehicles,
        "Orders driven": len(plan.references),
        "Subcontracted": len(plan.subcontracted),
        "Left out": len(plan.unserved),
        "Rules broken": len(plan.faults),
    }


def _places(plan: RoutePlan) -> dict[str, Place]:
    places = {entry.reference: Place("Subcontracted") for entry in plan.subcontracted}
    places |= {entry.reference: Place("Left out") for entry in plan.unserved}
    for route in plan.routes:
        deliveries = (stop for stop in route.stops if stop.action == Action.DELIVERY)
        places |= {
            stop.reference: Place(route.name, stop.start, stop.location) for stop in deliveries
        }
    return places
