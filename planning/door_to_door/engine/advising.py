"""What the door-to-door planner can be asked."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from functools import cache

from planning.solvers.door_to_door.graph import Graph
from planning.solvers.door_to_door.itineraries import Itineraries, Step
from planning.solvers.door_to_door.kernels.layout import DEPARTURE, OFFER
from planning.solvers.door_to_door.simulation import Journeys, Simulator
from planning.solvers.door_to_door.solving import (
    first_move,
    follow_ranks,
    is_pareto,
    is_recovery,
    profile,
    solve,
)
from planning.solvers.door_to_door.strategies import LocalView, alpha_everywhere, planner
from planning.tables.places import Places

from ..advice import RECOVERY_NAME, Advice, Leg, Move, NoAdvice, Option, Promise, Simulated, Way
from ..queries import PartnerProfile, Policy, Profile, ProfilePoint, Query
from .inquiry import Decision, Inquiry, in_fixed_order
from .network import Network
from .promises import promise_curve, promise_for
from .seconds import instant, seconds_down

JOURNEYS = 1000
ALPHAS = (0.0, 0.25, 0.5, 0.75, 1.0)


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


def compare_strategies(inquiry: Inquiry, seed: int) -> Iterator[Simulated]:
    graph = inquiry.graph
    simulator, local_view = Simulator(graph, inquiry.due), LocalView(graph)
    for alpha in (None, *ALPHAS):
        rules = inquiry.network.rules if alpha is None else alpha_everywhere(graph, alpha)
        _, plan, chosen = inquiry.decide(planner(graph, rules))
        yield _summary("planner", alpha, simulator.run(plan, chosen, JOURNEYS, seed))
        local = local_view.strategy(rules)
        plan = follow_ranks(graph, local)
        chosen = first_move(graph, local, plan, inquiry.origin, inquiry.ready, inquiry.due)
        yield _summary("local", alpha, simulator.run(plan, chosen, JOURNEYS, seed))


def _summary(strategy: str, alpha: float | None, journeys: Journeys) -> Simulated:
    cost, on_time = journeys
    figures = cost.mean(), cost.std(), on_time.mean(), on_time.std()
    return Simulated(strategy, alpha, *map(float, figures))


def advise(
    network: Network, query: Query, partners: Sequence[PartnerProfile] = (), seed: int = 0
) -> Advice:
    """Raises `NoAdvice` with the cause."""
    inquiry = Inquiry(network, query, partners)
    strategy = planner(inquiry.graph, network.rules)
    options, chosen = _options_and_choice(inquiry, inquiry.decide(strategy))
    simulated = tuple(compare_strategies(inquiry, seed))
    return Advice(options, chosen, promise_curve(inquiry, strategy), simulated, JOURNEYS)


def options(
    network: Network, query: Query, partners: Sequence[PartnerProfile] = (), *, local: bool = False
) -> tuple[tuple[Option, ...], int]:
    """The options of `advise` and the chosen one's index, if need be under the local strategy."""
    inquiry = Inquiry(network, query, partners)
    graph, rules = inquiry.graph, network.rules
    strategy = LocalView(graph).strategy(rules) if local else planner(graph, rules)
    return _options_and_choice(inquiry, inquiry.decide(strategy))


def promise(network: Network, query: Query, partners: Sequence[PartnerProfile]) -> Promise | None:
    """The point of the promise curve at `query.due`, from profiles made for that very deadline."""
    try:
        inquiry = Inquiry(network, query, partners)
    except NoAdvice:
        return None
    return promise_for(inquiry, planner(inquiry.graph, network.rules), query.due)


def profiles(
    network: Network, query: Query, partners: Sequence[PartnerProfile], at: Collection[str]
) -> dict[str, Profile]:
    """This carrier's step of the decentralised computation: its profile at each of the places `at`.

    A profile covers the carrier's own departures from there that can lead to the destination.
    """
    graph = Graph(network.problem(query, in_fixed_order(partners)))
    strategy = planner(graph, network.rules)
    plan = solve(graph, strategy, seconds_down(query.due))

    def profile_at(code: str) -> Profile:
        if code not in network.numbers:
            return ()
        points = profile(graph, strategy, plan, network.numbers[code])
        return tuple(ProfilePoint(instant(until), *figures) for until, *figures in points)

    return {code: profile_at(code) for code in sorted(at)}


@cache
def warm_up() -> None:
    """Compiles the kernels, or loads them from the cache."""
    now = instant(0)
    profiles(Network(Places(), (), None, Policy()), Query(None, None, now, now), (), ())


def _options_and_choice(inquiry: Inquiry, decision: Decision) -> tuple[tuple[Option, ...], int]:
    if is_recovery(inquiry.graph, decision.first_move):
        raise NoAdvice("The local strategy sees no departure in time that leads closer.")
    return describe_options(inquiry, decision), inquiry.options.tolist().index(decision.first_move)
