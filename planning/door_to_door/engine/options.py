"""The solver's numbered moves as the options that a dispatcher reads."""

from datetime import datetime

from planning.solvers.door_to_door.itineraries import Itineraries, Step
from planning.solvers.door_to_door.kernels.layout import DEPARTURE, OFFER
from planning.solvers.door_to_door.solving import is_pareto

from ..advice import RECOVERY_NAME, Leg, Move, Option, Way
from .inquiry import Decision, Inquiry
from .seconds import instant


def describe_options(inquiry: Inquiry, decision: Decision) -> tuple[Option, ...]:
    """In the order of `inquiry.options`."""
    graph, options = inquiry.graph, inquiry.options
    itineraries, wording = Itineraries(graph, decision.plan), _Wording(inquiry, decision)
    on_front = is_pareto(graph, decision.strategy, decision.plan, options)
    return tuple(
        Option(wording.legs(itineraries.starting_with(move)), is_on_front)
        for move, is_on_front in zip(options.tolist(), on_front.tolist(), strict=True)
    )


class _Wording:
    def __init__(self, inquiry: Inquiry, decision: Decision) -> None:
        self._inquiry, self._outlook = inquiry, decision.plan.outlook
        self._facts = inquiry.graph.moves[["kind", "source", "place", "time", "price"]]
        self._described: dict[int, Move] = {}

    def legs(self, steps: list[Step]) -> tuple[Leg, ...]:
        legs, now = [], self._inquiry.query.ready
        for step in steps:
            move = self._move(step.move, now)
            fallback = None if step.fallback is None else self._move(step.fallback, move.departure)
            legs.append(Leg(move, step.miss_chance, fallback))
            now = move.arrival or now
        return tuple(legs)

    def _move(self, number: int, now: datetime) -> Move:
        """Recovery has no time of its own, and is shown at `now`."""
        if number in self._described:
            return self._described[number]
        kind, source, place, time, price = self._facts[number].item()
        cost, on_time, co2, _ = self._outlook[number].item()
        network, figures = self._inquiry.network, (price, cost, on_time, co2)
        origin = network.codes[place]
        if kind == DEPARTURE:
            row, departs, arrives, _ = network.departures[source]
            trip = (origin, row.destination, arrives, departs, row.mode)
            move = Move(Way.DEPARTURE, row.service, *trip, *figures)
        elif kind == OFFER:
            partner = self._inquiry.partners[source].partner
            move = Move(Way.PARTNER, partner, origin, None, None, instant(time), "", *figures)
        else:
            return Move(Way.RECOVERY, RECOVERY_NAME, origin, None, None, now, "", *figures)
        self._described[number] = move
        return move
