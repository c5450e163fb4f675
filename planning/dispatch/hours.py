"""What the tours add to their drivers' hours."""

from collections.abc import Collection, Iterable
from datetime import datetime, timedelta
from itertools import takewhile

from planning.fleet.availability import count_hours, stints_around
from planning.fleet.driving_hours import Stint
from planning.fleet.models import DrivenStint

from .fleet import Unit, today_bounds
from .forecast import Expected
from .models import Call, Tour


def count_tours(fleet: Iterable[Unit], now: datetime) -> None:
    """A tour takes the place of what was planned for it, from its last night on."""
    for unit in (unit for unit in fleet if unit.tour.vehicle.driving_rules):
        tour, stops = unit.tour, _since_last_night(unit)
        if tour._state.adding or unit.has_night_ahead:
            continue
        own = DrivenStint.objects.filter(vehicle=tour.vehicle, number=tour.number)
        began = unit.shift.start if unit.shift else today_bounds(now)[0]
        own.filter(commitment=tour.pk, start__gte=min([began, *(s.leaves for s in stops)])).delete()
        if not (stops and unit.back_at):
            continue
        calls = [stop.call for stop in stops]
        stint = Stint(stops[0].leaves, unit.back_at, _driving(calls) + _homeward(tour))
        plans = {stop.call.commitment for stop in unit.stops}
        for planned in own.filter(commitment__in=plans, end__gt=stint.start, start__lt=stint.end):
            if planned.start < stint.start and len(stops) < len(unit.stops):
                before = Stint(planned.start, planned.end, planned.driving).until(stint.start)
                own.filter(pk=planned.pk).update(**before._asdict())
            else:
                planned.delete()
        count_hours([(tour.pk, tour.vehicle_id, tour.number, [stint])])


def worked_until(
    unit: Unit, behind: Collection[Call], free_at: datetime, is_out: bool
) -> tuple[Stint, ...]:
    """The driver's other work, and that part of the tour which can no longer change."""
    tour, stops = unit.tour, _since_last_night(unit)
    worked = stints_around(tour.vehicle, (free_at, free_at)).get(tour.number, ())
    if not (worked and unit.back_at):
        return worked
    since = stops[0].leaves if stops else min(free_at, unit.back_at)
    stints = [s.until(since) for s in worked if s.start < since]
    stints += [s for s in worked if s.start >= unit.back_at]
    if done := [stop.call for stop in stops if stop.call in behind]:
        is_home = not is_out and not unit.to_do
        end, homeward = (unit.back_at, _homeward(tour)) if is_home else (free_at, timedelta(0))
        stints.append(Stint(since, min(end, free_at), _driving(done) + homeward))
    return tuple(sorted(stints))


def _since_last_night(unit: Unit) -> list[Expected]:
    return list(takewhile(lambda stop: not stop.call.has_night, reversed(unit.stops)))[::-1]


def _driving(calls: Iterable[Call]) -> timedelta:
    return sum((call.driving for call in calls), timedelta(0))


def _homeward(tour: Tour) -> timedelta:
    return tour.way_home if tour.driving_home is None else tour.driving_home
