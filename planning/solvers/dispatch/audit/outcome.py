"""A replay's fulfilments and costs, against its moves."""

import math
from collections import defaultdict
from itertools import groupby

from planning.solvers.routing.problem import Problem

from ..scenario import Costs, Fulfilment, Move, Replay, Scenario
from .basics import BrokenReplay, require
from .driving import check_driving
from .work import check_work


def check_replay(scenario: Scenario, tariff_level: float, replay: Replay) -> None:
    """Raise BrokenReplay unless the moves can be driven, and give the fulfilments and costs."""
    problem, travel, penalty = scenario.problem, 0.0, 0.0
    seen: defaultdict[int, list[Move]] = defaultdict(list)
    by_vehicle = sorted(replay.moves, key=lambda move: move.vehicle)
    for number, own in groupby(by_vehicle, key=lambda move: move.vehicle):
        kind, moves = _type_of(problem, number), list(own)
        travel += check_driving(problem, problem.vehicle_types[kind], moves)
        penalty += check_work(scenario, kind, moves)
        for move in moves:
            if move.visit:
                seen[move.visit.request].append(move)

    fares = 0.0
    require(len(replay.fulfilments) == len(problem.requests), "the requests differ")
    for index, (request, done) in enumerate(zip(problem.requests, replay.fulfilments, strict=True)):
        if moves := seen[index]:
            told = Fulfilment(moves[0].vehicle, tuple(move.start for move in moves))
            require(len(moves) == len(request.stops), f"request {index} is not served once")
        else:
            told = Fulfilment(None, (), done.is_subcontracted)
        require(done == told, f"request {index} is not fulfilled as its moves say")
        if done.is_subcontracted:
            require(request.subcontract_price is not None, f"request {index} has no price")
            fares += tariff_level * (request.subcontract_price or 0.0)
    for name, told_cost, cost in zip(
        Costs._fields, replay.costs, (travel, penalty, fares), strict=True
    ):
        is_right = math.isclose(told_cost, cost, rel_tol=1e-9, abs_tol=1e-6)
        require(is_right, f"{name} costs {cost}, not {told_cost}")


def _type_of(problem: Problem, number: int) -> int:
    first = 0
    for kind, vehicle in enumerate(problem.vehicle_types):
        if first <= number < first + vehicle.count:
            return kind
        first += vehicle.count
    raise BrokenReplay(f"there is no vehicle {number}")
