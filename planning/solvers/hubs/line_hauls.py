"""The sequences of departures that lead from hub to hub."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from .problem import Network

MOST_RIDES = 4
ONWARD_TO_A_HUB = 2  # A later departure may have the room that the next one lacks.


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
