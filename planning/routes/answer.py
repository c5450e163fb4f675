"""A plan in the shape that `groupage solve routes` prints."""

from datetime import datetime
from typing import Any

from planning.fleet.results import PlannedRoute, RoutePlan
from planning.tables.places import Places


def as_answer(plan: RoutePlan, places: Places) -> dict[str, Any]:
    unassigned: list[dict[str, Any]] = [
        {"id": e.reference, "reason": e.reason} for e in plan.unserved
    ]
    unassigned += [
        {
            "id": entry.reference,
            "reason": entry.reason,
            "subcontract_price": float(entry.price or 0),
            **({"subcontractor": entry.subcontractor} if entry.subcontractor else {}),
        }
        for entry in plan.subcontracted
    ]
    return {
        "summary": {
            "cost": float(plan.cost),
            "routes": len(plan.routes),
            "unassigned": len(unassigned),
            "subcontracted": len(plan.subcontracted),
            "km": plan.km,
            **({"cost_of_spread": float(plan.evenness.added_cost)} if plan.evenness else {}),
        },
        "routes": [_route(route, places) for route in plan.routes],
        "unassigned": unassigned,
        "warnings": list(plan.warnings),
    }


def _route(route: PlannedRoute, places: Places) -> dict[str, Any]:
    def step(kind: str, code: str, **times: datetime) -> dict[str, Any]:
        local = {name: at.astimezone(places[code].zone).isoformat() for name, at in times.items()}
        return {"type": kind, "location": code, **local}

    def pauses(before: int, code: str) -> list[dict[str, Any]]:
        taken = route.pauses_before(before)
        return [
            step("break", code, arrival=p.start, departure=p.end)
            | {"location": None, "kind": p.kind}
            for p in taken
        ]

    steps = [step("start", route.start, arrival=route.departure)]
    for at, stop in enumerate(route.stops):
        steps += pauses(at, stop.location)
        times = {"arrival": stop.arrival, "start": stop.start, "departure": stop.departure}
        steps.append({**step(stop.action, stop.location, **times), "id": stop.reference})
    if route.end:
        steps += pauses(len(route.stops), route.end)
        steps.append(step("end", route.end, arrival=route.arrival))
    return {
        "vehicle": route.vehicle,
        "number": route.number,
        "cost": float(route.cost),
        "km": route.km,
        "visits": route.visits,
        "steps": steps,
    }
