"""The ways that each consignment may take, and all the legs that they need."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from functools import cache
from itertools import islice, product
from typing import NamedTuple

from planning.solvers.routing.problem import Request, Stop

from . import miles
from .problem import BOUGHT, NO_MILE, Network, Way

MOST_RIDES = 4
ONWARD_TO_A_HUB = 2  # A later departure may have the room that the next one lacks.
MOST_PAIRS = 9  # Of a first and a last hub.
HAULS_A_PAIR, CUTS_A_HUB = 3, 3
# A line haul is offered while its miles are no more than this times those through a single hub.
WORTH_HAULING = 1.25
Offer = tuple[tuple[Stop, Stop] | int, float]  # A leg's stops, NO_MILE or BOUGHT, and its price.


class LineHaul(NamedTuple):
    rides: tuple[int, ...]
    hubs: tuple[int, ...]  # All that it touches.
    departs: float
    arrives: float
    fare: float
    fare_per_weight: float


def line_hauls(network: Network) -> dict[tuple[int, int], list[LineHaul]]:
    """By the first hub and the last. Fewer rides come first, and then earlier ones."""
    lanes: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, each in sorted(enumerate(network.departures), key=lambda pair: pair[1].departs):
        lanes[each.origin][each.destination].append(index)
    found = defaultdict(list)
    for first in range(len(network.departures)):
        for haul in _beginning_with(network, first, lanes):
            found[haul.hubs[0], haul.hubs[-1]].append(haul)
    for hauls in found.values():
        hauls.sort(key=lambda haul: (len(haul.rides), haul.departs, haul.arrives))
    return dict(found)


def _beginning_with(
    network: Network, first: int, lanes: dict[int, dict[int, list[int]]]
) -> Iterator[LineHaul]:
    """One goes on only if no haul of fewer rides reaches that hub as early and as cheaply."""
    departures, reached = network.departures, defaultdict[int, list[LineHaul]](list)
    start = LineHaul((), (departures[first].origin,), departures[first].departs, 0.0, 0.0, 0.0)
    latest = [_extended(network, start, first)]
    for _ in range(MOST_RIDES):
        yield from latest
        for haul in latest:
            reached[haul.hubs[-1]].append(haul)
        longer = []
        for haul in latest:
            free = haul.arrives + network.hubs[haul.hubs[-1]].transfer
            for hub, rides in lanes[haul.hubs[-1]].items():
                at = bisect_left(rides, free, key=lambda ride: departures[ride].departs)
                onward = rides[at : at + ONWARD_TO_A_HUB] if hub not in haul.hubs else ()
                longer += [_extended(network, haul, ride) for ride in onward]
        latest = [h for h in longer if not any(_is_as_good(o, h) for o in reached[h.hubs[-1]])]


def _extended(network: Network, haul: LineHaul, ride: int) -> LineHaul:
    last = network.departures[ride]
    fares = haul.fare + last.fare, haul.fare_per_weight + last.fare_per_weight
    hubs = (*haul.hubs, last.destination)
    return LineHaul((*haul.rides, ride), hubs, haul.departs, last.arrives, *fares)


def _is_as_good(haul: LineHaul, other: LineHaul) -> bool:
    is_as_cheap = haul.fare <= other.fare and haul.fare_per_weight <= other.fare_per_weight
    return haul.arrives <= other.arrives and is_as_cheap


class Obstacle(StrEnum):
    """Why a consignment has no way through hubs, or why it takes none."""

    DIRECT_ONLY = "direct_only"
    NO_FIRST_MILE = "no_first_mile"
    NO_LAST_MILE = "no_last_mile"
    NO_CONNECTION = "no_connection"
    TOO_LARGE = "too_large"  # For the room on each departure that would do.
    DEPARTURES_FULL = "departures_full"
    FLEET_BUSY = "fleet_busy"


class Menu:
    def __init__(self, network: Network) -> None:
        self.network, self.hauls = network, line_hauls(network)
        self.legs: list[Request] = []
        self.owners: list[int] = []  # By leg.
        self.ways: list[list[Way]] = []  # By consignment.
        for index in range(len(network.consignments)):
            self.ways.append(list(Options(self, index).ways()))


class Options:
    """Of one consignment. A leg joins the menu when a way is found that needs it."""

    def __init__(self, menu: Menu, index: int) -> None:
        self._menu, self._index, self._network = menu, index, menu.network
        self._problem, self._terms = menu.network.problem, menu.network.consignments[index]
        self._request = self._problem.requests[index]
        self._pickup, self._delivery = self._request.stops
        self._shifts = miles.shifts_for(self._problem, self._request)
        self._listed: dict[tuple[Stop, Stop], int] = {}
        self._first_mile, self._last_mile = cache(self._to_hub), cache(self._from_hub)

    def ways(self) -> Iterator[Way]:
        if direct := self._drivable(self._pickup, self._delivery):
            yield Way(self._leg(direct))
        if (price := self._request.subcontract_price) is not None:
            yield Way(BOUGHT, fare=price)
        pairs, through_one, seen = 0, math.inf, set()
        for km, first, last in self._pairs_by_distance() if self._terms.may_transfer else ():
            if pairs == MOST_PAIRS or (first != last and km > WORTH_HAULING * through_one):
                continue
            ways = list(self._through(first) if first == last else self._hauled(first, last))
            pairs += bool(ways)
            if first == last and any(len(way.legs) == 2 for way in ways):
                through_one = min(through_one, km)
            for way in ways:
                if (key := (way.first, way.last, way.hubs, way.rides)) not in seen:
                    seen.add(key)
                    yield way

    def obstacle(self) -> Obstacle:
        """For a consignment that has no way through hubs."""
        hubs = range(len(self._network.hubs))
        if not self._terms.may_transfer:
            return Obstacle.DIRECT_ONLY
        if not any(self._first_mile(hub, math.inf) for hub in hubs):
            return Obstacle.NO_FIRST_MILE
        if not any(self._last_mile(hub, -math.inf) for hub in hubs):
            return Obstacle.NO_LAST_MILE
        in_time = (haul for pair in self._menu.hauls for haul in self._in_time(*pair))
        is_too_large = any(not self._has_room(haul) for haul in in_time)
        return Obstacle.TOO_LARGE if is_too_large else Obstacle.NO_CONNECTION

    def _pairs_by_distance(self) -> list[tuple[float, int, int]]:
        km, places = self._problem.travel.distance, [hub.stop.place for hub in self._network.hubs]
        there = enumerate(km[self._pickup.place, places].tolist())
        onward = enumerate(km[places, self._delivery.place].tolist())
        return sorted((a + b, first, last) for (first, a), (last, b) in product(there, onward))

    def _hauled(self, first: int, last: int) -> Iterator[Way]:
        for haul in islice(filter(self._has_room, self._in_time(first, last)), HAULS_A_PAIR):
            fare = haul.fare + haul.fare_per_weight * self._terms.size[0]
            yield from self._joined(
                Way(NO_MILE, NO_MILE, (first, last), haul.rides, *self._times(haul), fare)
            )

    def _in_time(self, first: int, last: int) -> Iterator[LineHaul]:
        """A haul passes neither of the consignment's own ends on its way."""
        terms, hubs = self._terms, self._network.hubs
        for haul in self._menu.hauls.get((first, last), ()):
            sites = [hubs[hub].stop.visited for hub in haul.hubs]
            cut_off, release = self._times(haul)
            leaves_in_time = terms.ready <= haul.departs <= terms.leaves_by
            if (
                terms.ready <= haul.departs
                and haul.arrives <= terms.due
                and self._pickup.visited not in sites[1:]
                and self._delivery.visited not in sites[:-1]
                and (leaves_in_time or sites[0] != self._pickup.visited)
                and self._first_mile(first, cut_off)
                and self._last_mile(last, release)
            ):
                yield haul

    def _times(self, haul: LineHaul) -> tuple[float, float]:
        first, last = (self._network.hubs[haul.hubs[end]] for end in (0, -1))
        return haul.departs - first.transfer, haul.arrives + last.transfer

    def _has_room(self, haul: LineHaul) -> bool:
        rooms = (self._network.departures[ride].room for ride in haul.rides)
        size = self._terms.size
        return all(n <= most for room in rooms for n, most in zip(size, room, strict=True))

    def _through(self, hub: int) -> Iterator[Way]:
        """It changes vehicle as a shift begins or, failing that, at some times in between."""
        stop, transfer = self._network.hubs[hub]
        if stop.visited in (self._pickup.visited, self._delivery.visited):
            return

        def works(cut: float) -> bool:
            return bool(self._first_mile(hub, cut) and self._last_mile(hub, cut + transfer))

        starts = sorted({shift.begins - transfer for shift in self._shifts})
        later = (cut for cut in starts if cut > self._pickup.earliest)
        cuts = list(islice(filter(works, later), CUTS_A_HUB))
        for cut in cuts or islice(filter(works, self._between(hub)), CUTS_A_HUB):
            yield from self._joined(Way(NO_MILE, NO_MILE, (hub, hub), (), cut, cut + transfer))

    def _between(self, hub: int) -> Iterator[float]:
        stop, transfer = self._network.hubs[hub]
        drive = self._problem.travel.duration
        arrivals = (at for _, at in miles.trips(self._problem, self._shifts, self._pickup, stop))
        soonest = min(
            arrivals, default=self._pickup.earliest + drive[self._pickup.place, stop.place]
        )
        end = min(self._delivery.latest, max((s.ends for s in self._shifts), default=math.inf))
        slack = end - drive[stop.place, self._delivery.place] - transfer - soonest
        if soonest < math.inf and slack >= 0:
            slack = min(slack, 8 * (soonest - self._pickup.earliest + transfer))
            yield from (soonest + share * slack for share in (0.5, 0.25, 0.75, 0.1, 0.0))

    def _joined(self, way: Way) -> Iterator[Way]:
        firsts = self._first_mile(way.hubs[0], way.cut_off)
        lasts = self._last_mile(way.hubs[1], way.release)
        for (first, price), (last, other_price) in product(firsts, lasts):
            one, other = (m if isinstance(m, int) else self._leg(m) for m in (first, last))
            yield way._replace(first=one, last=other, fare=way.fare + price + other_price)

    def _to_hub(self, hub: int, cut_off: float) -> list[Offer]:
        stop = self._network.hubs[hub].stop
        if stop.visited == self._pickup.visited:
            return [(NO_MILE, 0.0)]
        return self._carriers(self._pickup, miles.within(stop, -math.inf, cut_off))

    def _from_hub(self, hub: int, release: float) -> list[Offer]:
        stop = self._network.hubs[hub].stop
        if stop.visited == self._delivery.visited:
            return [(NO_MILE, 0.0)]
        return self._carriers(miles.within(stop, release, math.inf), self._delivery)

    def _carriers(self, pickup: Stop | None, delivery: Stop | None) -> list[Offer]:
        """Our own vehicles, and a firm that has at least the time to drive it."""
        if not (pickup and delivery):
            return []
        own = self._drivable(pickup, delivery)
        price = self._network.price_of_mile(self._index, pickup.place, delivery.place)
        drive = self._problem.travel.duration[pickup.place, delivery.place]
        found: list[Offer] = [(own, 0.0)] if own else []
        if price is not None and pickup.earliest + pickup.duration + drive <= delivery.latest:
            found.append((BOUGHT, price))
        return found

    def _drivable(self, pickup: Stop, delivery: Stop) -> tuple[Stop, Stop] | None:
        return miles.drivable(self._problem, self._shifts, pickup, delivery)

    def _leg(self, stops: tuple[Stop, Stop]) -> int:
        if stops not in self._listed:
            self._listed[stops] = len(self._menu.legs)
            leg = replace(self._request, pickup=stops[0], delivery=stops[1], subcontract_price=None)
            self._menu.legs.append(leg)
            self._menu.owners.append(self._index)
        return self._listed[stops]
