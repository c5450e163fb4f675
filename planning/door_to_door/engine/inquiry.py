"""A query put to the carrier that holds the freight, and the causes for which it has no answer."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from planning.solvers.door_to_door.graph import Graph
from planning.solvers.door_to_door.kernels.layout import Plan, Strategy
from planning.solvers.door_to_door.solving import first_move, solve
from planning.tables.errors import quoted

from ..advice import NoAdvice
from ..queries import PartnerProfile, Query
from .network import Network
from .seconds import seconds_down, seconds_up


class Decision(NamedTuple):
    strategy: Strategy
    plan: Plan
    first_move: int


class Inquiry:
    """Once made, it has at least one option that can reach the destination."""

    def __init__(self, network: Network, query: Query, partners: Sequence[PartnerProfile]) -> None:
        self.network, self.query, self.partners = network, query, in_fixed_order(partners)
        self._check_query()
        self.origin = network.numbers[query.origin or ""]
        self.ready, self.due = seconds_up(query.ready), seconds_down(query.due)
        self.graph = Graph(network.problem(query, self.partners))
        self.options = self.graph.options(self.origin, self.ready, self.due)
        if not self._has_route(self.graph):
            raise NoAdvice(self._why_no_route())

    def decide(self, strategy: Strategy, due: int | None = None) -> Decision:
        due = self.due if due is None else due
        plan = solve(self.graph, strategy, due)
        chosen = first_move(self.graph, strategy, plan, self.origin, self.ready, due)
        return Decision(strategy, plan, chosen)

    def _check_query(self) -> None:
        query = self.query
        if query.origin is None:
            raise NoAdvice("Say where the freight is picked up.")
        for code in (query.origin, query.destination):
            if code is not None and code not in self.network.numbers:
                raise NoAdvice(f"There is no location {quoted(code)}.")
        if query.origin == query.destination:
            raise NoAdvice(f"{self._label(query.origin)} is both the origin and the destination.")
        if seconds_down(query.due) < seconds_down(query.ready):
            raise NoAdvice(
                f"The deadline, {self._clock(query.due)}, "
                f"is before the pickup, {self._clock(query.ready)}."
            )

    def _has_route(self, graph: Graph) -> bool:
        return bool(graph.links.can_deliver[graph.options(self.origin, self.ready, self.due)].any())

    def _why_no_route(self) -> str:
        query = self.query
        origin, destination = self._label(query.origin), self._label(query.destination)
        window = f"between {self._clock(query.ready)} and {self._clock(query.due)}"
        weightless = Graph(self.network.problem(replace(query, weight_kg=0), self.partners))
        if self._has_route(weightless):
            weight = f"{query.weight_kg:,.10g} kg"
            return f"No route from {origin} to {destination} has the capacity for {weight}."
        if not len(weightless.options(self.origin, self.ready, self.due)):
            return f"No departure leaves {origin} {window}."
        return f"There is no route from {origin} to {destination} that starts {window}."

    def _label(self, code: str | None) -> str:
        return "the destination" if code is None else self.network.places[code].label

    def _clock(self, moment: datetime) -> str:
        zone = self.network.places[self.query.origin or ""].zone
        return f"{moment.astimezone(zone):%Y-%m-%d %H:%M %Z}"


def in_fixed_order(partners: Sequence[PartnerProfile]) -> list[PartnerProfile]:
    """So that neither ties nor the last bits of sums depend on who answered first."""
    return sorted(partners, key=lambda profile: (profile.place, profile.partner))
