"""An answer to a routing problem. Requests and vehicle types go by their place in the problem."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from .problem import Request


class Objective(StrEnum):
    """What to minimise, once as many requests as possible are served or subcontracted."""

    COST = "cost"
    VEHICLES = "vehicles"  # Fewest vehicles, then cost.


class Action(StrEnum):
    PICKUP = "pickup"
    DELIVERY = "delivery"


class Visit(NamedTuple):
    request: int
    action: Action


@dataclass(frozen=True, slots=True)
class Route:
    vehicle_type: int
    visits: tuple[Visit, ...]

    @property
    def requests(self) -> frozenset[int]:
        return frozenset(visit.request for visit in self.visits)


@dataclass(frozen=True, slots=True)
class Plan:
    """Routes, none of them empty. A request that is on no route is left out."""

    routes: tuple[Route, ...] = ()

    @property
    def requests(self) -> frozenset[int]:
        return frozenset(visit.request for route in self.routes for visit in route.visits)


def shortfall(left_out: Iterable[Request]) -> tuple[int, int, int]:
    """Of those that cannot be subcontracted: how many are firm, their priorities, their number."""
    lost = [request for request in left_out if request.subcontract_price is None]
    return sum(r.is_firm for r in lost), sum(r.priority for r in lost), len(lost)
