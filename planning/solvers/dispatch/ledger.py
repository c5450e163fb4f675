"""What has become of a replay's requests so far."""

from collections import defaultdict
from collections.abc import Sequence

from planning.solvers.routing.checker import stop_of

from . import punctuality
from .problem import Decision, Outcome
from .scenario import Costs, Fulfilment, Move, Replay, Sample, Scenario
from .vehicle import Vehicle


class Ledger:
    def __init__(self, scenario: Scenario, fleet: Sequence[Vehicle], window: float) -> None:
        self._scenario, self._requests = scenario, scenario.problem.requests
        self._fleet, self._window = fleet, window
        self.open: set[int] = set()  # Released, and not subcontracted or left for at the last stop.
        self._closed: dict[int, Outcome] = {}  # As far back as any window still reaches.
        self._fulfilments = [Fulfilment(None, ())] * len(self._requests)
        self._moves: defaultdict[int, list[Move]] = defaultdict(list)
        self._samples: list[Sample] = []
        self._penalty = self._subcontract = 0.0

    @property
    def record(self) -> tuple[Outcome, ...]:
        return tuple(
            o for i, o in self._closed.items() if punctuality.is_counted(self._requests[i])
        )

    @property
    def costs(self) -> Costs:
        travel = sum(vehicle.cost for vehicle in self._fleet)
        return Costs(float(travel), self._penalty, self._subcontract)

    def advance(self, until: float) -> None:
        for vehicle in self._fleet:
            for move in vehicle.drive(until):
                self._book(move)
        horizon = until - 2 * self._window
        self._closed = {index: done for index, done in self._closed.items() if done.at >= horizon}

    def subcontract(self, index: int) -> None:
        request = self._requests[index]
        self._subcontract += request.subcontract_price or 0.0
        self._fulfilments[index] = Fulfilment(None, (), is_subcontracted=True)
        self._close(index, punctuality.subcontracted(request, self._scenario.released[index]))

    def sample(self, now: float, decision: Decision) -> None:
        planned = {
            leg.visit.request: leg.start for v in self._fleet for leg in v.ahead if leg.visit
        }
        modes = [(o.at, self._fulfilments[i].is_subcontracted) for i, o in self._closed.items()]
        modes += [(start, False) for start in planned.values()]
        self._samples.append(
            Sample(
                at=now,
                punctuality=decision.punctuality,
                factor=decision.factor,
                subcontracted_share=punctuality.share(modes, now, self._window),
                waiting=len(self.open),
                vehicles_in_use=sum(v.is_out or bool(v.ahead) for v in self._fleet),
                costs=self.costs,
            )
        )

    def as_replay(self) -> Replay:
        moves = tuple(move for number in sorted(self._moves) for move in self._moves[number])
        return Replay(tuple(self._fulfilments), tuple(self._samples), self.costs, moves)

    def _book(self, move: Move) -> None:
        self._moves[move.vehicle].append(move)
        if move.visit is None:
            return
        index, stop = move.visit.request, stop_of(self._scenario.problem, move.visit)
        self._penalty += stop.penalty_at(move.start)
        starts = (*self._fulfilments[index].starts, move.start)
        self._fulfilments[index] = Fulfilment(move.vehicle, starts)
        if len(starts) == len(self._requests[index].stops):
            self._close(index, punctuality.served(self._requests[index], move.start))

    def _close(self, index: int, outcome: Outcome) -> None:
        self.open.remove(index)
        self._closed[index] = outcome
