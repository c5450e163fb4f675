"""From a problem and its plans to the kernels' arrays, and back."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.linking import address_of
from planning.solvers.compiled.records import Records

from .geography import bulk_of, encode_legs, neighbours, side_by_side
from .kernels import layout
from .kernels.annealing import price_requests_alone
from .kernels.layout import FIELD, NEVER, NONE, Model, Solution
from .kernels.pricing import price_timetable
from .loads import encode_loads
from .plan import Action, Plan, Route, Visit
from .problem import Problem, Request, Stop
from .terms import encode_handling, encode_terms, encode_vehicles, least_service, needs_timetables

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
        places = side_by_side(problem.travel, sorted(depots.union(stop.place for stop in stops)))
        row_of = {place: row for row, place in enumerate([*places, None])}

        self.counts = np.array([min(v.count, len(requests)) for v in vehicles], np.int64)
        self.slots = min(int(self.counts.sum()), len(requests))
        self.nodes = _nodes(stops, row_of, self.slots)
        self.nodes["bulk"][: len(stops)] = bulk = self._bulk(requests)
        legs_from, legs_into = encode_legs(problem.travels, places)
        kinds = _requests(problem)
        exists = np.column_stack([kinds["has_pickup"], kinds["has_delivery"]]).ravel()
        self.field_stops = int((in_field := exists & (bulk == FIELD)).sum())
        self.is_depot_day = 2 * np.count_nonzero(bulk) > len(requests)
        has_timetables = needs_timetables(problem)
        terms, windows = encode_terms(problem, stops, len(self.nodes), has_timetables)
        fleet, spans = encode_vehicles(problem, row_of, len(self.nodes), has_timetables)
        self.model = Model(
            legs_from=legs_from,
            legs_into=legs_into,
            near=self._neighbours(legs_from, self.nodes["place"][: len(stops)], in_field),
            requests=kinds,
            **encode_loads(problem, len(self.nodes))._asdict(),
            vehicles=fleet,
            qualified=_qualified(problem),
            cost_alone=np.full((len(requests), len(vehicles)), np.inf),
            orders=np.empty((_ORDERS, len(requests))),
            terms=terms,
            windows=windows,
            spans=spans,
            handling=encode_handling(problem, stops),
            has_preloads=not kinds["has_pickup"].all(),
            has_parties=any(request.party for request in requests),
            timetabler=0,
        )
        empty = self.encode(Plan())
        if len(windows):
            address = address_of(price_timetable, self.model, empty, 0, 0, False)
            self.model = self.model._replace(timetabler=address)
        price_requests_alone(self.model, empty)
        self.model.orders[:] = _orders(self.model, stops)

    def _bulk(self, requests: Sequence[Request]) -> NDArray[np.uint8]:
        return bulk_of(requests)

    def _neighbours(
        self, legs: Records, places: NDArray[np.uint32], in_field: NDArray[np.bool_]
    ) -> Records:
        return neighbours(legs, places, in_field)

    def encode(self, plan: Plan) -> Solution:
        """Link the plan's routes. The kernel `complete` works out their times, loads and costs."""
        calls = 2 * len(self.model.requests) + 2 if len(self.model.windows) else 0
        ways = layout.PAUSING_WAYS + len(self.model.terms) + layout.WAYS_PER_CALL * calls
        solution = Solution(
            nodes=self.nodes.copy(),
            load=np.zeros((len(self.nodes), self.model.demand.shape[1]), np.int64),
            routes=np.zeros(self.slots, layout.ROUTE),
            route_of=np.full(len(self.model.requests), NONE, np.int64),
            left_out=np.zeros(len(self.model.requests), layout.MEMBER),
            spare=self.counts.copy(),
            tally=np.zeros(1, layout.TALLY),
            walked=np.zeros(len(self.nodes) if len(self.model.terms) else 0, layout.WALKED),
            shortlist=np.empty(self.slots, np.int64),
            calls=np.empty(calls, layout.TERMS),
            ways=np.empty(ways if calls else 0, layout.WAY),
            entries=np.empty(calls, layout.ENTRY),
            log=np.zeros(1, layout.LOG),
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
        left_out = np.flatnonzero(solution.route_of == NONE)
        solution.left_out["request"][: len(left_out)] = left_out
        solution.left_out["position"][left_out] = np.arange(len(left_out))
        solution.tally[0] = len(plan.routes), len(plan.routes), len(left_out)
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
    nodes["service"][: len(stops)] = [least_service(stop) for stop in stops]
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


def _requests(problem: Problem) -> Records:
    requests = np.zeros(len(problem.requests), layout.REQUEST)
    requests["has_pickup"] = [bool(r.pickup) for r in problem.requests]
    requests["has_delivery"] = [bool(r.delivery) for r in problem.requests]
    requests["has_return_load"] = [bool(r.return_load) for r in problem.requests]
    requests["required"] = [r.subcontract_price is None for r in problem.requests]
    requests["price"] = [r.subcontract_price or 0.0 for r in problem.requests]
    requests["priority"] = requests["required"] * [r.priority for r in problem.requests]
    weight = requests["required"] + (len(requests) + 1) * requests["priority"]
    firm = requests["required"] & [r.is_firm for r in problem.requests]
    requests["weight"], requests["mate"] = weight + firm * (weight.sum() + 1), _mates(problem)
    worth = requests["priority"] + (requests["priority"].max() or 1) / (_MOST_URGENCY - 1)
    requests["urgency"] = worth / worth.min()
    return requests


def _mates(problem: Problem) -> list[int]:
    mates, first = list(range(len(problem.requests))), dict[str, int]()
    for index, request in enumerate(problem.requests):
        if request.party:
            other = first.setdefault(request.party, index)
            mates[index], mates[other] = mates[other], index
    return mates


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
