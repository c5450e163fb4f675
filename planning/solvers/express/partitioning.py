"""Hermans's set-partitioning model, with a way to leave a shipment unserved."""

import math
from collections import defaultdict
from typing import Any

import highspy
import pulp

from planning.solvers.budget import Budget

from .construction import Route
from .problem import VOLUME, WEIGHT, Problem, Routes, no_routes

RELATIVE_GAP = 1e-4


class Partitioning:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._model = pulp.LpProblem("express", pulp.LpMinimize)
        self._choices: list[tuple[int, Route, pulp.LpVariable]] = []
        self._costs: list[tuple[pulp.LpVariable, float]] = []
        self._aboard: dict[tuple[int, int], list[tuple[pulp.LpVariable, float]]] = defaultdict(list)
        self.is_optimal = False

    def add_shipment(self, shipment: int, routes: list[Route], costs: list[float]) -> None:
        """Equation 4: it takes exactly one of its routes, or the empty one."""
        size, variables = self._problem.shipments.size[shipment].tolist(), []
        for route, cost in zip([(), *routes], [self._problem.unserved_cost, *costs], strict=True):
            is_taken = self._model.add_variable(f"x{len(self._choices)}", cat=pulp.LpBinary)
            variables.append(is_taken)
            self._choices.append((shipment, route, is_taken))
            self._costs.append((is_taken, cost))
            for movement in route:
                for measure in (WEIGHT, VOLUME):
                    if size[measure]:
                        self._aboard[movement, measure].append((is_taken, size[measure]))
        self._model += pulp.lpSum(variables) == 1

    def solve(self, budget: Budget, most_nodes: int | None, seed: int) -> Routes | None:
        """The best routes found in the time, if any were."""
        if not self._choices or budget.is_cut_short:
            return None
        self._model += pulp.LpAffineExpression(self._costs)  # Equations 3, 7 and 9 to 12.
        for (movement, measure), sizes in self._aboard.items():  # Equations 5 and 14.
            if math.isfinite(room := float(self._problem.movements.room[movement, measure])):
                self._model += pulp.LpAffineExpression(sizes) <= room
        self._model.solve(_Solver(budget, most_nodes, seed))
        highs = self._model.solverModel
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        self.is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        values, routes = highs.getSolution().col_value, no_routes(self._problem.shipment_count)
        for shipment, route, is_taken in self._choices:
            if values[is_taken.index] > 0.5:
                routes[shipment, : len(route)] = route
        return routes


class _Solver(pulp.HiGHS):
    """PuLP's link to HiGHS, made to heed a budget."""

    def __init__(self, budget: Budget, most_nodes: int | None, seed: int) -> None:
        limits = {} if most_nodes is None else {"mip_max_nodes": min(1 + most_nodes, 2**31 - 1)}
        super().__init__(msg=False, gapRel=RELATIVE_GAP, random_seed=seed % 2**31, **limits)
        self._budget = budget

    def callSolver(self, lp: pulp.LpProblem) -> None:  # noqa: N802
        # Handing the model over takes long, so only now is it known how much time is left.
        lp.solverModel.setOptionValue("time_limit", self._budget.seconds_left)
        lp.solverModel.cbMipInterrupt += self._interrupt
        lp.solverModel.run()

    def findSolutionValues(self, lp: pulp.LpProblem) -> tuple[int, int]:  # noqa: N802
        """PuLP fails on some of the states in which HiGHS stops early, so HiGHS is asked."""
        return pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound

    def _interrupt(self, event: Any) -> None:
        event.interrupt(self._budget.is_cut_short)
