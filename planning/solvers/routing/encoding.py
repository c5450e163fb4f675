"""From a problem and its plans to the kernels' arrays, and back."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.linking import address_of
from planning.solvers.compiled.records import Records

from .kernels import layout
from .kernels.annealing import price_requests_alone
from .kernels.layout import NEVER, NONE, Model, Solution
from .kernels.pricing import price_timetable
from .plan import Action, Plan, Route, Visit
from .problem import Problem, Stop, Travel
from .terms import encode_terms, encode_vehicles

_UNLIMITED = np.iinfo(np.int64).max
_ORDERS = 7  # As many as `_orders` lists.
_MOST_URGENCY = 10
_ACTIONS = (Action.PICKUP, Action.DELIVERY)


def route_from_stops(vehicle_type: int, stops: Iterable[int]) -> Route:
    return Route(vehicle_type, tuple(Visit(stop // 2, _ACTIONS[stop % 2]) for stop in stops))


class Encoding:
    """A problem as the kernels read it. Nothing here changes, so threads share it."""

    def __init__(self, problem: Problem) -> None:
        requests, vehicles = problem.requests, problem.vehicle_types
        # A request with one stop has it twice here; the kernels never visit the copy.
        stops = [stop for r in requests for stop in (r.stops[0], r.stops[-1])]
        depots = {place for v in vehicles for place in (v.start, v.end) if place is not None}
        places = sorted(depots.union(stop.place for stop in stops))
        row_of = {place: row for row, place in enumerate([*places, None])}

        self.counts = np.array([min(v.count, len(requests)) for v in vehicles], np.int64)
        self.slots = min(int(self.counts.sum()), len(requests))
        self._nodes = _nodes(stops, row_of, self.slots)
        legs_from, legs_into = _legs(problem.travel, places)
        demand, load_change, capacity = _loads(problem)
        terms, windows = encode_terms(problem, stops, len(self._nodes))
        self.model = Model(
            legs_from=legs_from,
            legs_into=legs_into,
            requests=_requests(problem),
            demand=demand,
            load_change=load_change,
            vehicles=encode_vehicles(problem, row_of, len(self._nodes)),
            capacity=capacity,
            qualified=_qualified(problem),
            cost_alone=np.full((len(requests), len(vehicles)), np.inf),
            orders=np.empty((_ORDERS, len(requests))),
            terms=terms,
            windows=windows,
            timetabler=0,
        )
        empty = self.encode(Plan())
        if len(windows):
            address = address_of(price_timetable, self.model, empty, 0, 0, False)
            self.model = self.model._replace(timetabler=address)
        price_requests_alone(self.model, empty)
        self.model.orders[:] = _orders(self.model, stops)

    def encode(self, plan: Plan) -> Solution:
        """Link the plan's routes. The kernel `complete` works out their times, loads and costs."""
        calls = 2 * len(self.model.requests) + 2 if len(self.model.windows) else 0
        ways = layout.PAUSING_WAYS + len(self.model.terms) + layout.WAYS_PER_CALL * calls
        solution = Solution(
            nodes=self._nodes.copy(),
            load=np.zeros((len(self._nodes), self.model.demand.shape[1]), np.int64),
            routes=np.zeros(self.slots, layout.ROUTE),
            route_of=np.full(len(self.model.requests), NONE, np.int64),
            spare=self.counts.copy(),
            tally=np.array([(len(plan.routes),) * 2], layout.TALLY),
            walked=np.zeros(len(self._nodes) if len(self.model.terms) else 0, layout.WALKED),
            calls=np.empty(calls, layout.TERMS),
            ways=np.empty(ways if calls else 0, layout.WAY),
        )
        following, previous = solution.nodes["next"], solution.nodes["previous"]
        for slot, route in enumerate(plan.routes):
            start = 2 * (len(solution.route_of) + slot)
            stops = [2 * request + _ACTIONS.index(action) for request, action in route.visits]
            for first, second in pairwise([start, *stops, start + 1]):
                following[first], previous[second] = second, first
            solution.routes["vehicle_type"][slot] = route.vehicle_type
            solution.routes["stops"][slot] = len(stops)
            solution.route_of[list(route.requests)] = slot
            solution.spare[route.vehicle_type] -= 1
        return solution


def decode(solution: Solution) -> Plan:
    following, routes = solution.nodes["next"].tolist(), []
    for slot in np.flatnonzero(solution.routes["stops"]).tolist():
        start = 2 * (len(solution.route_of) + slot)
        stops = [following[start]]
        while following[stops[-1]] != start + 1:
            stops.append(following[stops[-1]])
        routes.append(route_from_stops(int(solution.routes["vehicle_type"][slot]), stops))
    return Plan(tuple(sorted(routes, key=lambda route: (route.vehicle_type, route.visits))))


def _nodes(stops: list[Stop], row_of: dict[int | None, int], slots: int) -> Records:
    nodes = np.zeros(len(stops) + 2 * slots, layout.NODE)
    nodes["place"][: len(stops)] = [row_of[stop.place] for stop in stops]
    nodes["earliest"][: len(stops)] = [stop.earliest for stop in stops]
    nodes["latest"][: len(stops)] = [NEVER if s.penalty else min(s.latest, NEVER) for s in stops]
    nodes["service"][: len(stops)] = [stop.duration for stop in stops]
    return nodes


def _qualified(problem: Problem) -> NDArray[np.bool_]:
    needs = {(request.skills, request.vehicle_type) for request in problem.requests}
    rows = {
        (skills, pin): [
            skills <= vehicle.skills and pin in (None, index)
            for index, vehicle in enumerate(problem.vehicle_types)
        ]
        for skills, pin in needs
    }
    return np.array([rows[request.skills, request.vehicle_type] for request in problem.requests])


def _legs(travel: Travel, places: list[int]) -> tuple[Records, Records]:
    """The legs between the places in use, by origin and by destination."""
    legs = np.zeros((len(places) + 1,) * 2, layout.LEG)
    distance, duration = legs["distance"], legs["duration"]
    for target, source in ((distance, travel.distance), (duration, travel.duration)):
        target[:-1, :-1] = source if len(places) == len(travel) else source[np.ix_(places, places)]
    no_road = np.isinf(distance) | np.isinf(duration)
    distance[no_road], duration[no_road] = NEVER, np.inf
    # No leg leaves the place where open routes end, so its zeros are symmetric as well.
    symmetric = np.array_equal(distance, distance.T) and np.array_equal(duration, duration.T)
    return legs, legs if symmetric else legs.T.copy()


def _requests(problem: Problem) -> Records:
    requests = np.zeros(len(problem.requests), layout.REQUEST)
    requests["has_pickup"] = [bool(r.pickup) for r in problem.requests]
    requests["has_delivery"] = [bool(r.delivery) for r in problem.requests]
    requests["has_return_load"] = [bool(r.return_load) for r in problem.requests]
    requests["required"] = [r.subcontract_price is None for r in problem.requests]
    requests["price"] = [r.subcontract_price or 0.0 for r in problem.requests]
    requests["priority"] = requests["required"] * [r.priority for r in problem.requests]
    weight = requests["required"] + (len(requests) + 1) * requests["priority"]
    pinned = requests["required"] & [r.vehicle_type is not None for r in problem.requests]
    requests["weight"] = weight + pinned * (weight.sum() + 1)
    worth = requests["priority"] + (requests["priority"].max() or 1) / (_MOST_URGENCY - 1)
    requests["urgency"] = worth / worth.min()
    return requests


def _loads(problem: Problem) -> tuple[NDArray[np.int64], ...]:
    """Demand, changes and capacity, in the dimensions where some vehicle could be overloaded."""
    changes = [change for r in problem.requests for change in (r.load, r.change_at_delivery)]
    change = np.array(changes, np.int64)
    demand, returned = change[::2], change[::2] + change[1::2]
    limits = [
        [_UNLIMITED if limit is None else min(limit, _UNLIMITED) for limit in vehicle.capacity]
        for vehicle in problem.vehicle_types
    ]
    capacity = np.array(limits, np.int64)
    binding = np.maximum(demand, returned).sum(axis=0) > capacity.min(axis=0)
    return tuple(np.ascontiguousarray(table[:, binding]) for table in (demand, change, capacity))


def _orders(model: Model, stops: list[Stop]) -> NDArray[np.float64]:
    """Each request's rank, from 0 to below 1, in each of the orders worth inserting by."""
    alone = model.cost_alone.min(axis=1)
    bulk = (model.demand / np.maximum(model.demand.max(axis=0), 1)).sum(axis=1)
    earliest, latest = np.array([(stop.earliest, min(stop.latest, NEVER)) for stop in stops]).T
    leeway = (latest - earliest).reshape(-1, 2).sum(axis=1)
    price = model.requests["price"]
    keys = [
        -bulk,
        -alone,
        alone,
        leeway,
        earliest[::2],
        -latest[1::2],
        -price if price.any() else -alone,
    ]
    return np.argsort(keys, kind="stable").argsort() / len(alone)
