"""What if: one day under every strategy and several tariff levels, a run for each."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from django.contrib.auth.models import User
from django.db import transaction

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier
from planning.fleet import days
from planning.fleet.workload import shift_on
from planning.formats import long_date, short_date, time_of_day
from planning.network.editing import places_of
from planning.network.models import Fulfilment, Request, Status, Vehicle
from planning.orders.assignment import meant_for
from planning.routes.services import FIRST_DAY, LAST_DAY
from planning.runs import services as runs
from planning.solvers.dispatch.problem import Strategy
from planning.tables.requests import Planning
from planning.tables.times import day_bounds, on_day

from .engine.replaying import Peak, WhatIf
from .models import STRATEGIES, Board, Comparison
from .planner import REPLAY

MAX_REQUESTS = 3000
MAX_LEVELS = 6
MAX_PEAK_FACTOR = 10
DEFAULT_ITERATIONS = 1000
# For an order that was entered only after it began, and so tells nothing of its release.
ASSUMED_NOTICE = timedelta(hours=1)
BURST = timedelta(minutes=5)  # Orders that arrive within it are planned together.


@transaction.atomic
def start(
    by: User,
    day: date,
    tariff_levels: Sequence[float] = (1.0,),
    peak_factor: float | None = None,
    peak_start: time = time(10),
    peak_hours: int = 2,
    iterations: int = DEFAULT_ITERATIONS,
    seed: int = 0,
) -> Comparison:
    if not FIRST_DAY <= day <= LAST_DAY:
        raise Refused(f"Choose a day between {FIRST_DAY.year} and {LAST_DAY.year}.")
    what_if = freeze(day, iterations)
    title = f"Replay of {short_date(day)}"
    if peak_factor:
        begins = on_day(day, peak_start, current_carrier().zone)
        what_if = replace(what_if, peak=Peak(begins, timedelta(hours=peak_hours), peak_factor))
        title += f" with a peak at {time_of_day(peak_start)}"
    comparison = Comparison.objects.create(title=title)
    for level in sorted(set(tariff_levels)):
        for strategy, label in STRATEGIES.items():
            terms = replace(what_if.terms, strategy=Strategy(strategy))
            given = replace(what_if, terms=terms, tariff_level=level)
            name = f"{title}: {label.lower()}, tariffs × {level:g}"
            comparison.runs.add(runs.start(REPLAY.key, name, given, seed, by))
    return comparison


def freeze(day: date, iterations: int) -> WhatIf:
    """The day's orders for vehicles, with the fleet, the tariffs and the settings of today."""
    chosen = (
        days.requests_of(day).filter(meant_for(Planning.ROUTES)).exclude(status=Status.CANCELLED)
    )
    midnight = day_bounds(day, current_carrier().zone)[0]
    chosen = chosen.exclude(fulfilment=Fulfilment.SCHEDULED).exclude(delivered_at__lt=midnight)
    requests = list(chosen[: MAX_REQUESTS + 1])
    if not requests:
        raise Refused(f"There are no orders for {long_date(day)}.")
    if len(requests) > MAX_REQUESTS:
        raise Refused(f"A replay takes up to {MAX_REQUESTS:,} orders, and that day has more.")
    places = places_of()
    shifts = [s for v in Vehicle.with_places() if (s := shift_on(day, v.to_row(), places))]
    if not shifts:
        raise Refused(f"No vehicle is available on {long_date(day)}.")
    return WhatIf(
        currency=current_carrier().currency,
        workload=days.workload_of((request.to_row() for request in requests), shifts, places),
        released=tuple(_released(request, midnight) for request in requests),
        terms=Board.current().terms(),
        iterations=iterations,
    )


def _released(request: Request, midnight: datetime) -> datetime:
    begins = request.ready or request.pickup_until or request.deliver_from or request.due
    known = request.created_at
    if begins is None or known > begins:
        known = request.ready - ASSUMED_NOTICE if request.ready else midnight
    return max(midnight, known + (midnight - known) % BURST)
