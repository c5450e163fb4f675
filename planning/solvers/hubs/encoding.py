"""From a menu of ways to the kernels' arrays."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from planning.solvers.compiled.records import Records
from planning.solvers.routing.encoding import Encoding
from planning.solvers.routing.kernels.layout import FIELD, LOADING, NEIGHBOUR, UNLOADING
from planning.solvers.routing.plan import Plan, Route
from planning.solvers.routing.problem import Problem, Request, VehicleType

from .kernels import layout
from .kernels.layout import Choices
from .menu import Menu
from .problem import Way

MOST_NEIGHBOURS = 300  # Most of them are dormant.
# Leaving a consignment out costs so many times its dearest leg, and a firm one so many times that.
PENALTY, FIRM = 5, 1000
PAID_AT_LEAST = 0.9  # Of a stop's time, since a little of it replaces waiting.


class Fleet:
    """Vehicle types that are alike as one, since a carrier may list each vehicle on its own."""

    def __init__(self, problem: Problem) -> None:
        alike: dict[VehicleType, list[int]] = defaultdict(list)
        for kind, vehicle in enumerate(problem.vehicle_types):
            alike[replace(vehicle, count=0)] += [kind] * vehicle.count
        self._units = [units for units in alike.values() if units]
        self.types = tuple(replace(v, count=len(units)) for v, units in alike.items() if units)

    def as_given(self, plan: Plan) -> Plan:
        spare = [iter(units) for units in self._units]
        return Plan(tuple(Route(next(spare[r.vehicle_type]), r.visits) for r in plan.routes))


class LegEncoding(Encoding):
    def __init__(self, problem: Problem, hubs: set[int]) -> None:
        self._hubs = hubs
        super().__init__(problem)

    def _bulk(self, requests: Sequence[Request]) -> NDArray[np.uint8]:
        """Only hubs are docks. By count, the dormant legs would make one of every shipper."""
        bulk = np.full((len(requests), 2), FIELD, np.uint8)
        for own, request in zip(bulk, requests, strict=True):
            if request.stops[0].visited in self._hubs:
                own[0] = LOADING
            elif request.stops[1].visited in self._hubs:
                own[1] = UNLOADING
        return bulk.ravel()

    def _neighbours(
        self, legs: Records, places: NDArray[np.uint32], in_field: NDArray[np.bool_]
    ) -> Records:
        """By place, of which there are far fewer than stops."""
        field = np.flatnonzero(in_field)
        field = field[np.argsort(places[field], kind="stable")]
        spots, firsts = np.unique(places[field], return_index=True)
        stops_at = np.split(field, firsts[1:])
        sizes, count = np.array(list(map(len, stops_at))), min(len(field), MOST_NEIGHBOURS)
        near = np.zeros((len(places), count), NEIGHBOUR)
        for at, own in enumerate(stops_at):
            distance = np.minimum(legs["distance"][spots[at], spots], np.finfo(np.float32).max)
            distance[at] = -1
            order = np.argsort(distance, kind="stable")
            order = order[: np.searchsorted(sizes[order].cumsum(), count) + 1]
            around = np.concatenate([stops_at[other] for other in order])
            near["stop"][own] = around[:count]
            near["distance"][own] = np.repeat(distance[order].clip(0), sizes[order])[:count]
            turns = np.arange(len(own))[:, None] + np.arange(min(count, len(own)))
            near["stop"][own, : turns.shape[1]] = own[turns % len(own)]
        return near


def encode_choices(
    menu: Menu, ways: list[list[Way]], encoding: Encoding, fleet: Sequence[VehicleType]
) -> Choices:
    flat, network = [way for own in ways for way in own], menu.network
    records = np.zeros(len(flat), layout.WAY)
    for name in ("first", "last", "fare"):
        records[name] = [getattr(way, name) for way in flat]
    records["first_ride"], records["end_ride"] = _spans([len(way.rides) for way in flat])

    consignments, owner = np.zeros(len(ways), layout.CONSIGNMENT), np.array(menu.owners, np.int64)
    consignments["first_way"], consignments["end_way"] = _spans(list(map(len, ways)))
    legs = np.bincount(owner, minlength=len(ways))
    consignments["first_leg"], consignments["end_leg"] = _spans(legs.tolist())
    consignments["weight"], consignments["volume"] = np.array(
        [c.size for c in network.consignments]
    ).T
    alone = encoding.model.cost_alone.min(axis=1)
    dearest = 1 + alone[np.isfinite(alone)].max(initial=0) + records["fare"].max(initial=0)
    worth = [(1 + r.priority) * FIRM**r.is_firm for r in network.problem.requests]
    consignments["penalty"] = PENALTY * dearest * np.array(worth)

    shifts = [(v.start, v.end, v.available_from, v.available_until) for v in fleet]
    family = np.array([shifts.index(shift) for shift in shifts], np.int64)
    rides = np.array([ride for way in flat for ride in way.rides], np.int64)
    rate = min(vehicle.cost_per_time for vehicle in fleet)
    least_cost = (
        PAID_AT_LEAST
        * rate
        * np.array([sum(stop.duration for stop in leg.stops) for leg in menu.legs])
    )
    return Choices(consignments, records, rides, owner, least_cost, family)


def _spans(lengths: list[int]) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    ends = np.cumsum(lengths, dtype=np.int64)
    return ends - lengths, ends
