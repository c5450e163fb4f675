"""A plan with its times, loads and costs, as the checker works them out."""

from dataclasses import dataclass
from enum import StrEnum

from .plan import Route, Visit


class OffDuty(StrEnum):
    NIGHT = "night"
    DAILY_REST = "daily_rest"
    WEEKLY_REST = "weekly_rest"


@dataclass(frozen=True, slots=True)
class Pause:
    """A break or a rest. A break can make up a rest by running on, or by following part of one."""

    before: int  # The visit that follows it, or the number of visits on the way home.
    start: float
    end: float
    index: int | None  # Among the vehicle's breaks; None for a rest.
    off_duty: OffDuty | None = None  # For a rest that ends the working day.
    driving: float = 0.0  # From the route's start, for such a rest.


@dataclass(frozen=True, slots=True)
class TimedVisit:
    visit: Visit
    arrival: float  # After the pauses on the way.
    start: float
    departure: float
    distance: float  # From the route's start.
    load: tuple[int, ...]  # On leaving.
    penalty: float = 0.0
    driving: float = 0.0  # From the route's start.
    unrested: float = 0.0  # Driving since the last rest.


@dataclass(frozen=True, slots=True)
class TimedRoute:
    route: Route
    visits: tuple[TimedVisit, ...]
    departure: float
    end: float
    distance: float
    start_load: tuple[int, ...]
    cost: float  # With the penalty. For a vehicle that is out, less its `homeward_cost`.
    penalty: float = 0.0
    driving: float = 0.0
    pauses: tuple[Pause, ...] = ()  # With the breaks that fall off duty.


@dataclass(frozen=True, slots=True)
class CheckedPlan:
    routes: tuple[TimedRoute, ...]
    subcontracted: tuple[int, ...]
    unserved: tuple[int, ...]
    cost: float  # Of the routes and the subcontracted requests.
