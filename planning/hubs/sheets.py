"""A plan as spreadsheets. The first has every leg, so that it can stand alone as CSV."""

from datetime import datetime

from planning.routes import sheets as of_routes
from planning.runs.models import Run
from planning.tables.export import Grid
from planning.tables.places import LocationRow, Places
from planning.tables.times import to_clock

from . import current_plan

ENDS = ("origin", "destination", "departure", "arrival")


def of_run(run: Run) -> dict[str, Grid]:
    places = Places(run.typed_input.task.workload.locations)
    legs = [
        (
            name,
            s.reference,
            s.carrier,
            *_ends(s.origin, s.destination, s.leaves, s.arrives),
            s.status,
            s.setback,
        )
        for name, steps in current_plan.ways(run).items()
        for s in steps
    ]
    left_out = [
        (current_plan.name_of(run, entry.reference), *[None] * 6, "left out", entry.reason)
        for entry in run.typed_result.unserved
    ]
    loads = [
        (t.service, *_ends(places[t.origin], places[t.destination], t.departs, t.arrives), *totals)
        for t, *totals, _ in current_plan.departures(run)
    ]
    return {
        "legs": [("reference", "leg", "carried_by", *ENDS, "status", "note"), *legs, *left_out],
        "departures": [("service", *ENDS, "consignments", "weight_kg", "capacity_kg"), *loads],
        **of_routes.of_standing(current_plan.rounds(run)),
    }


def _ends(
    origin: LocationRow, destination: LocationRow, leaves: datetime | None, arrives: datetime | None
) -> tuple[object, ...]:
    ends = (leaves, origin), (arrives, destination)
    times = (at and to_clock(at.replace(microsecond=0), place.zone) for at, place in ends)
    return origin.code, destination.code, *times
