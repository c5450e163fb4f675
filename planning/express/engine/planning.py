"""Plans a batch of shipments."""

import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cache

from planning.express.batch import Method, Movement, Settings, Shipment
from planning.express.results import ExpressPlan
from planning.solvers.control import Progress, ProgressCallback, StoppingRule
from planning.solvers.express.search import Search
from planning.solvers.express.solving import (
    solve_by_columns,
    solve_by_enumeration,
    use_every_kernel,
)
from planning.tables.departures import Departure
from planning.tables.places import LocationRow, Places
from planning.tables.timetable import ServiceRow

from .checker import check_plan
from .curves import Curves
from .decoding import Decoder
from .encoding import Encoding
from .history import History, learn

SOLVERS = {Method.COLUMNS: solve_by_columns, Method.ENUMERATE: solve_by_enumeration}
SHARE_FOR_A_CURVE_POINT = 0.025
# Describing and checking a plan take about so many times as long as encoding its batch.
FINISHING_TO_ENCODING = 4


def plan_batch(
    shipments: Sequence[Shipment],
    movements: Sequence[Movement],
    places: Places,
    history: History,
    settings: Settings,
    stop: StoppingRule,
    *,
    seed: int = 0,
    threads: int = 1,
    on_progress: ProgressCallback | None = None,
) -> ExpressPlan:
    """A plan that has passed the checker. References must be distinct."""
    started = time.perf_counter()
    history = replace(history, places=places)
    encoding = Encoding(shipments, movements, history)
    search, curves = Search(encoding.problem(settings), threads), Curves(encoding, settings)
    overhead = (1 + FINISHING_TO_ENCODING) * (time.perf_counter() - started)
    curves_share = SHARE_FOR_A_CURVE_POINT * len(curves)

    def share(part: float) -> StoppingRule:
        seconds = stop.seconds and part * max(0, stop.seconds - overhead)
        return replace(stop, seconds=seconds)

    def report(progress: Progress) -> None:
        if on_progress:
            on_progress(replace(progress, fraction=progress.fraction * (1 - curves_share)))

    solution = SOLVERS[settings.method](search, share(1 - curves_share), seed, report)
    plan = Decoder(encoding, settings, search, solution).plan(shipments)
    check_plan(plan, shipments, movements, history, settings)
    by_familiarity, by_risk = curves.trace(share(curves_share), seed, threads)
    return replace(plan, familiarity_curve=by_familiarity, risk_curve=by_risk)


@cache
def warm_up() -> None:
    """Compiles the kernels, or loads them, on a batch in which space is short."""
    places = Places(
        LocationRow(code=code, latitude=0, longitude=0, time_zone="UTC") for code in "AB"
    )
    departs = datetime(2027, 1, 11, tzinfo=UTC)
    arrives = departs + timedelta(hours=1)
    row = ServiceRow(service="", origin="A", destination="B", departure=departs, arrival=arrives)
    movement = Movement(Departure(row, departs, arrives, None), departs, stated_kg=Decimal(10))
    shipments = [Shipment(str(kg), "A", "B", departs, None, Decimal(kg)) for kg in (4, 5, 6)]
    encoding = Encoding(shipments, [movement], learn((), (), places))
    use_every_kernel(Search(encoding.problem(Settings())))
