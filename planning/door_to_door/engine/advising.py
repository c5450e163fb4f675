"""What the door-to-door planner can be asked."""

from collections.abc import Collection, Sequence
from functools import cache

from planning.solvers.door_to_door.graph import Graph
from planning.solvers.door_to_door.solving import is_recovery, profile, solve
from planning.solvers.door_to_door.strategies import LocalView, planner
from planning.tables.places import Places

from ..advice import Advice, NoAdvice, Option, Promise
from ..queries import PartnerProfile, Policy, Profile, ProfilePoint, Query
from .comparison import JOURNEYS, compare_strategies
from .inquiry import Decision, Inquiry, in_fixed_order
from .network import Network
from .options import describe_options
from .promises import promise_curve, promise_for
from .seconds import instant, seconds_down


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
