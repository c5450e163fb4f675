"""A batch planned again, quickly, over a range of one setting."""

import math
import time
from dataclasses import replace
from statistics import fmean

from planning.express.batch import Settings
from planning.express.results import CurvePoint
from planning.solvers.control import StoppingRule
from planning.solvers.express.problem import NONE, Problem, Routes
from planning.solvers.express.search import Search
from planning.solvers.express.solving import solve_by_columns

from .encoding import Encoding
from .familiarity import past_of, whole_path

FAMILIARITIES = (0.0, 0.25, 0.5, 0.75, 1.0)
RISKS = (0.05, 0.25, 0.5, 0.75, 0.95)
GRACE_SECONDS = 0.5

Curve = tuple[CurvePoint, ...]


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
