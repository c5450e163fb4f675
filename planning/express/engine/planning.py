"""Plans a batch of orders."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cache
from statistics import fmean

from planning.express.batch import Method, Movement, Settings, Shipment
from planning.express.results import CurvePoint, ExpressPlan
from planning.solvers.control import Progress, ProgressCallback, StoppingRule
from planning.solvers.express.problem import NONE, Problem, Routes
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
from .decoding import Decoder
from .encoding import Encoding
from .familiarity import past_of, whole_path
from .history import History, learn

FAMILIARITIES = (0.0, 0.25, 0.5, 0.75, 1.0)
RISKS = (0.05, 0.25, 0.5, 0.75, 0.95)
GRACE_SECONDS = 0.5

Curve = tuple[CurvePoint, ...]
SOLVERS = {Method.COLUMNS: solve_by_columns, Method.ENUMERATE: solve_by_enumeration}
SHARE_FOR_A_CURVE_POINT = 0.025
# Describing and checking a plan take about so many times as long as encoding its batch.
FINISHING_TO_ENCODING = 4


class Curves:
    """Only those that there is history for."""

    def __init__(self, encoding: Encoding, settings: Settings) -> None:
        self._encoding, history = encoding, encoding.history
        self._by_familiarity: dict[float, Settings] = {}
        self._by_risk: dict[float, Settings] = {}
        if settings.with_curves and any(past_of(s, history) for s in encoding.shipments):
            self._by_familiarity = {f: replace(settings, familiarity=f) for f in FAMILIARITIES}
        if settings.with_curves and history.availability and encoding.shipments:
            self._by_risk = {risk: replace(settings, risk=risk) for risk in RISKS}

    def __len__(self) -> int:
        return len(self._by_familiarity) + len(self._by_risk)

    def trace(self, stop: StoppingRule, seed: int, threads: int) -> tuple[Curve, Curve]:
        """For familiarity and for risk. Both are empty if there was no time to finish them."""
        started, points = time.perf_counter(), list[CurvePoint]()
        for setting, settings in (*self._by_familiarity.items(), *self._by_risk.items()):
            left = (
                math.inf if stop.seconds is None else stop.seconds - (time.perf_counter() - started)
            )
            if stop.interrupt.is_set() or left < -GRACE_SECONDS:
                return (), ()
            search, share = Search(self._encoding.problem(settings), threads), stop
            if stop.seconds is not None:
                share = replace(stop, seconds=max(0, left) / (len(self) - len(points)))
            routes = solve_by_columns(search, share, seed).routes
            points.append(self._point(setting, search.problem, routes))
        split = len(self._by_familiarity)
        return tuple(points[:split]), tuple(points[split:])

    def _point(self, setting: float, problem: Problem, routes: Routes) -> CurvePoint:
        encoding, arrives = self._encoding, problem.movements.arrives.tolist()
        stops = [movement.departure.row.destination for movement in encoding.movements]
        readies = problem.shipments.ready.tolist()
        hours, is_usual = [0.0] * encoding.already_there, []
        for shipment, ready, row in zip(encoding.shipments, readies, routes.tolist(), strict=True):
            if route := [leg for leg in row if leg != NONE]:
                hours.append(arrives[route[-1]] - ready)
                if past := past_of(shipment, encoding.history):
                    is_usual.append(past.is_usual(whole_path(shipment, [stops[m] for m in route])))
        usual_share = fmean(is_usual) if is_usual else None
        return CurvePoint(setting, len(hours), fmean(hours) if hours else 0.0, usual_share)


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
