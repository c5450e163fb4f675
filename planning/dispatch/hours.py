"""What the tours add to their drivers' hours."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta

from django.db.models import Q

from planning.routes.driving_hours import Stint
from planning.routes.fleet import count_hours, stints_around
from planning.routes.models import DrivenStint

from .fleet import Unit, today_bounds
from .models import Call, Tour


def count_tours(fleet: Iterable[Unit], now: datetime) -> None:
    """Today's tour takes the place of what was planned for it. One with a night keeps that."""
    for unit in (unit for unit in fleet if unit.tour.vehicle.driving_rules):
        tour, calls = unit.tour, [stop.call for stop in unit.stops]
        if tour._state.adding or any(call.has_night for call in calls):
            continue
        began = unit.shift.start if unit.shift else today_bounds(now)[0]
        stints, is_planned = [], Q(pk=None)
        if unit.back_at:
            stints = [Stint(unit.stops[0].leaves, unit.back_at, _driving(calls) + _homeward(tour))]
            began, is_planned = min(began, stints[0].start), Q(start__lt=unit.back_at)
        own = DrivenStint.objects.filter(vehicle=tour.vehicle, number=tour.number, start__gte=began)
        own.filter(is_planned | Q(commitment=tour.pk)).delete()
        count_hours([(tour.pk, tour.vehicle_id, tour.number, stints)])


def worked_until(
    unit: Unit, behind: Sequence[Call], free_at: datetime, is_out: bool
) -> tuple[Stint, ...]:
    """The driver's other work, and that part of the tour which can no longer change."""
    tour = unit.tour
    worked = stints_around(tour.vehicle, (free_at, free_at)).get(tour.number, ())
    if not (worked and unit.back_at):
        return worked
    own = [s for s in worked if s.start < unit.back_at and s.end > unit.stops[0].leaves]
    others = [stint for stint in worked if stint not in own]
    if any(call.has_night for call in behind):  # Its planned days stand, as far as they have come.
        past = (s._replace(end=min(s.end, free_at)) for s in own if s.start < free_at)
        others += (s._replace(driving=min(s.driving, s.end - s.start)) for s in past)
    elif behind:
        is_home = not is_out and not unit.to_do
        end, way_home = (unit.back_at, _homeward(tour)) if is_home else (free_at, timedelta(0))
        others.append(Stint(unit.stops[0].leaves, min(end, free_at), _driving(behind) + way_home))
    return tuple(sorted(others))


def _driving(calls: Iterable[Call]) -> timedelta:
    return sum((call.driving for call in calls), timedelta(0))


def _homeward(tour: Tour) -> timedelta:
    return tour.way_home if tour.driving_home is None else tour.driving_home
