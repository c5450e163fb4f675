"""A checked route as the legs that a vehicle of a replay drives one by one."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planning.solvers.routing.checker import NoRoad, Pause, TimedRoute, review_route, stop_of
from planning.solvers.routing.course import leg_between
from planning.solvers.routing.plan import Action, Route, Visit
from planning.solvers.routing.problem import Problem, Request, Stop, Travel, VehicleType


class Leg(NamedTuple):
    """A drive, and the work at its end."""

    visit: Visit | None  # Of a request of the scenario. None on the way home.
    place: int
    distance: float
    driving: float
    leaves: float
    start: float
    ends: float
    pauses: tuple[Pause, ...]
    unrested: float


def legs_of(problem: Problem, route: TimedRoute, numbers: Sequence[int]) -> Iterator[Leg]:
    """`numbers` gives the scenario's number for each request of the problem.

    A vehicle leaves just in time, and so stays free for other work as long as it can. One whose
    driver has to pause keeps to the checker's timetable, which counts on the waiting.
    """
    terms = problem.vehicle_types[route.route.vehicle_type]
    origin, free = terms.start, route.departure
    for at, timed in enumerate(route.visits):
        place = stop_of(problem, timed.visit).place
        distance, driving = leg_between(problem, terms, origin, place)
        leaves = free if terms.breaks or terms.rest else max(free, timed.start - driving)
        visit = Visit(numbers[timed.visit.request], timed.visit.action)
        pauses = tuple(pause for pause in route.pauses if pause.before == at)
        times = leaves, timed.start, timed.departure
        yield Leg(visit, place, distance, driving, *times, pauses, timed.unrested)
        origin, free = place, timed.departure


def way_home(problem: Problem, terms: VehicleType) -> tuple[Leg, bool]:
    """The leg that ends the trip of a vehicle that is out, and whether it keeps the rules.

    With no road home, the vehicle stays where it is.
    """
    home, has_road = terms.start if terms.end is None else terms.end, True
    try:
        distance, driving = leg_between(problem, terms, terms.start, terms.end)
    except NoRoad:
        home, has_road, distance, driving = terms.start, False, 0.0, 0.0
    # A route cannot be empty, so this one calls at its own start and takes no time there.
    travel = Travel(np.array([[0, distance], [0, 0]]), np.array([[0, driving], [0, 0]]))
    vehicle = replace(terms, start=0, end=1, capacity=(), max_stops=None, speed_factor=1.0)
    errand = Problem(travel, (Request(None, Stop(0, terms.available_from)),), (vehicle,))
    timed, faults = review_route(errand, Route(0, (Visit(0, Action.DELIVERY),)))
    on_duty = tuple(pause for pause in timed.pauses if pause.end <= timed.end)
    unrested = driving + (terms.rest.driven if terms.rest else 0.0)  # At most.
    leg = Leg(
        None, home, distance, driving, timed.departure, timed.end, timed.end, on_duty, unrested
    )
    return leg, has_road and not faults
