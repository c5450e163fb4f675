"""What an order would add to the routes of a day, as they stand."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np
from django.utils import timezone
from numpy.typing import NDArray

from planning.network.models import Vehicle
from planning.network.stored_rows import places_named
from planning.routes.by_hand.draft import Fit, ranked
from planning.routes.by_hand.quoting import with_row
from planning.runs.models import Run
from planning.solvers.routing.plan import Action
from planning.tables.globe import great_circle_km
from planning.tables.requests import RequestRow

from . import current_plan, upkeep
from .day import Day
from .engine.draft import DayDraft
from .fleet import date_of
from .freezing import Freezing
from .models import Board, Call, Tour

ROUTES_AT_ONCE = 25


class _Point(NamedTuple):
    latitude: float
    longitude: float


def fits_into_run(run: Run, row: RequestRow) -> list[Fit] | None:
    span, today = current_plan.days_of(run), date_of(timezone.now())
    if span[-1] < today or not current_plan.tours_of(run, span).exists():
        return None
    if len(span) == 1:
        return fits_into_day(span[0], row)
    return ranked(
        replace(fit, route=replace(fit.route, dates=(day, day)))
        for day in span
        if day >= today
        for fit in fits_into_day(day, row)
    )


def fits_into_day(day: date | None, row: RequestRow) -> list[Fit]:
    """For an order that is on no route: the routes that pass closest, and a free one of each type.

    Further routes are tried for as long as none of those keeps the rules.
    """
    board, now, found = Board.current(), timezone.now(), list[Fit]()
    upkeep.catch_up(now, day)
    in_use = _closest_first(None if day == date_of(now) else day, row)
    for at in range(0, len(in_use) or 1, ROUTES_AT_ONCE):
        names = {*in_use[at : at + ROUTES_AT_ONCE], *(() if at else _one_free_of_each(in_use))}
        fits = _fits(Day(board, now, day, names), row)
        found += fits
        if any(not fit.route.faults for fit in fits):
            break
    return ranked(found)


def _fits(day: Day, row: RequestRow) -> list[Fit]:
    day.units = [unit for unit in day.units if not unit.is_taken_out(day.now)]
    snapshot = Freezing(day, by_hand=True).snapshot()
    draft = DayDraft(replace(snapshot, workload=with_row(snapshot.workload, row)))
    return draft.fits(row.reference)


def _closest_first(day: date | None, row: RequestRow) -> list[str]:
    """The vehicles that have a tour, by how near they come to both ends of the order."""
    tours, position = Tour.objects.filter(day=day), ("latitude", "longitude")
    names = {
        pk: f"{kind} #{n}" for pk, kind, n in tours.values_list("pk", "vehicle__name", "number")
    }
    if len(names) <= ROUTES_AT_ONCE:
        return list(names.values())
    spots = list(tours.values_list("pk", *(f"place__{name}" for name in position)))
    to_do = Call.objects.filter(tour__day=day, completed_at=None).order_by()
    for action, end in ((Action.PICKUP, "origin"), (Action.DELIVERY, "destination")):
        fields = (f"request__{end}__{name}" for name in position)
        spots += to_do.filter(action=action).values_list("tour", *fields).distinct()
    places = places_named([row.origin, row.destination])
    ends = [places[row.origin], places[row.destination]]
    nearest: dict[object, NDArray[np.float64]] = defaultdict(lambda: np.full(len(ends), np.inf))
    away = great_circle_km([_Point(*point) for _, *point in spots], ends)
    for (tour, *_), km in zip(spots, away, strict=True):
        nearest[tour] = np.minimum(nearest[tour], km)
    return [names[pk] for pk in sorted(names, key=lambda pk: nearest[pk].sum())]


def _one_free_of_each(in_use: list[str]) -> Iterator[str]:
    taken = set(in_use)
    for kind, count in Vehicle.objects.values_list("name", "count"):
        names = (f"{kind} #{number}" for number in range(1, count + 1))
        yield from [name for name in names if name not in taken][:1]
