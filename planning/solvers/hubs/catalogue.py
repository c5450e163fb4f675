"""A menu made ready for the kernels, and what a choice from it comes to."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from planning.solvers.routing.checker import BrokenPlan, check_route
from planning.solvers.routing.kernels.layout import NONE
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.problem import VehicleType

from .depots import Group, renumbered
from .dividing import Choice, Part
from .encoding import Fleet, LegEncoding, encode_choices
from .kernels.layout import ROOM
from .menu import Menu, Obstacle, Options
from .problem import Network, Way

Numbers = NDArray[np.int64]


class Catalogue:
    def __init__(self, network: Network) -> None:
        self.network, self.fleet, self._menu = network, Fleet(network.problem), Menu(network)
        if not self._menu.legs:
            self._add_idle_leg()
        requests = tuple(self._menu.legs)
        self.legs = replace(network.problem, requests=requests, vehicle_types=self.fleet.types)
        self.encoding = LegEncoding(self.legs, {hub.stop.visited for hub in network.hubs})
        is_drivable = np.isfinite(self.encoding.model.cost_alone).sum(axis=1) > 0
        self._options = [[w for w in own if is_drivable[w.legs].all()] for own in self._menu.ways]
        self.ways = [way for own in self._options for way in own]
        self._choices = encode_choices(self._menu, self._options, self.encoding, self.fleet.types)

    def by_nearest_hubs(self) -> Choice:
        """With no routes yet. The menu lists the ways through hubs by the length of their miles."""
        way_of = np.full(len(self._options), NONE)
        room, firsts = self._room_after(way_of), self._choices.consignments["first_way"]
        for index, own in enumerate(self._options):
            if fitting := [at for at, way in enumerate(own) if self._fits(index, way, room)]:
                at = min((not own[at].hubs, own[at].is_bought, at) for at in fitting)[-1]
                room[list(own[at].rides)] -= self.network.consignments[index].size
                way_of[index] = firsts[index] + at
        return Choice(way_of, Plan())

    def as_part(self, choice: Choice, toll: float) -> Part:
        """All of the plan. Each way through hubs counts as dearer by `toll`."""
        ways, spare = self._choices.ways.copy(), self.encoding.counts.copy()
        ways["fare"] += toll * np.array([bool(way.hubs) for way in self.ways])
        for route in choice.plan.routes:
            spare[route.vehicle_type] -= 1
        room, everyone = self._room_after(choice.way_of), np.ones(len(choice.way_of), bool)
        return Part(
            self._choices._replace(ways=ways), choice, room.view(ROOM).ravel(), spare, everyone
        )

    def as_one_group(self, choice: Choice) -> list[Group]:
        legs = self._legs_of(choice.way_of)
        return [Group(legs, range(len(self.fleet.types)), choice.plan.routes)] * bool(legs)

    def by_depot(self, choice: Choice) -> list[Group]:
        """A leg that is on no route goes with its party, or to its cheapest depot."""
        family, legs, parties = self._choices.family, self._legs_of(choice.way_of), dict[str, int]()
        family_of = family[self.encoding.model.cost_alone.argmin(axis=1)]
        for route in choice.plan.routes:
            family_of[list(route.requests)] = family[route.vehicle_type]
        for leg in (*choice.plan.requests, *legs):
            if party := self.legs.requests[leg].party:
                family_of[leg] = parties.setdefault(party, family_of[leg])
        return [
            Group(
                [leg for leg in legs if family_of[leg] == each],
                np.flatnonzero(family == each).tolist(),
                [route for route in choice.plan.routes if family[route.vehicle_type] == each],
            )
            for each in np.unique(family_of[legs])
        ]

    def made_whole(self, choice: Choice) -> Choice:
        """Without the consignments that lack a leg, and the routes that then do not hold."""
        way_of, plan = choice
        while True:
            driven = plan.requests
            is_whole = [at != NONE and driven.issuperset(self.ways[at].legs) for at in way_of]
            way_of = np.where(is_whole, way_of, NONE)
            if len(needed := self._legs_of(way_of)) == len(driven):
                return Choice(way_of, plan)
            routes, kept = [], {leg: leg for leg in needed}
            for route in (renumbered(route, kept, route.vehicle_type) for route in plan.routes):
                with suppress(BrokenPlan):
                    routes.append(check_route(self.legs, route).route)
            plan = Plan(tuple(routes))

    def cost_of(self, choice: Choice) -> float:
        fares = self._choices.ways["fare"][choice.way_of[choice.way_of != NONE]].sum()
        return float(fares + sum(check_route(self.legs, r).cost for r in choice.plan.routes))

    def penalties_of(self, choice: Choice) -> float:
        return float(self._choices.consignments["penalty"][choice.way_of == NONE].sum())

    def obstacles(self, choice: Choice) -> dict[int, Obstacle]:
        room, found = self._room_after(choice.way_of), {}
        for index in np.flatnonzero(choice.way_of == NONE).tolist():
            if not (ways := [way for way in self._options[index] if way.hubs]):
                found[index] = Options(self._menu, index).obstacle()
            elif any(self._fits(index, way, room) for way in ways):
                found[index] = Obstacle.FLEET_BUSY
            else:
                found[index] = Obstacle.DEPARTURES_FULL
        return found

    def _add_idle_leg(self) -> None:
        """The kernels need a leg and a vehicle, even where departures and other firms do it all."""
        request = self.network.problem.requests[-1]
        self._menu.legs.append(replace(request, skills=frozenset({""}), subcontract_price=None))
        self._menu.owners.append(len(self._menu.ways) - 1)
        idle = VehicleType(1, 0, 0, capacity=(0,) * len(request.load))
        self.fleet.types = self.fleet.types or (idle,)

    def _legs_of(self, way_of: Numbers) -> list[int]:
        return [leg for at in way_of.tolist() if at != NONE for leg in self.ways[at].legs]

    def _room_after(self, way_of: Numbers) -> Numbers:
        room = np.array([each.room for each in self.network.departures], np.int64).reshape(-1, 2)
        for at, consignment in zip(way_of.tolist(), self.network.consignments, strict=True):
            for ride in self.ways[at].rides if at != NONE else ():
                room[ride] -= consignment.size
        return room

    def _fits(self, index: int, way: Way, room: Numbers) -> bool:
        size = self.network.consignments[index].size
        return not way.rides or bool((room[list(way.rides)] >= size).all())
