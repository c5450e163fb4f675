"""Turns delays into the slots that they lead to, once for all rules and deadlines."""

from planning.solvers.compiled.compiling import entry_point, inlined
from planning.solvers.compiled.records import Record

from ..problem import Integers
from .layout import DEPARTURE, OFFER, Links, Timetable


@inlined
def first_from(times: Integers, first: int, last: int, ready: int) -> int:
    """The first of `times[first : last + 1]` that is not before `ready`. The last never is."""
    while first < last:
        middle = (first + last) // 2
        if times[middle] < ready:
            first = middle + 1
        else:
            last = middle
    return first


@inlined
def next_from(times: Integers, first: int, last: int, ready: int) -> int:
    """The same as `first_from`, and quicker where the answer is near `first`."""
    stride = 1
    while first + stride < last and times[first + stride] < ready:
        first += stride
        stride *= 2
    return first_from(times, first, min(first + stride, last), ready)


@inlined
def link_arrivals(
    timetable: Timetable, move: Record, position: int, links: Links, start: int
) -> int:
    """Writes links from `start` on, one for all delays that share a slot. Returns their end.

    No arrival comes before `position` among the moves of the place that it reaches.
    """
    delays, place, times = timetable.distributions, move.destination, timetable.times
    end = start
    for point in range(delays.first[move.distribution], delays.first[move.distribution + 1]):
        ready = max(move.arrives + delays.delay[point], move.time + 1) + timetable.handling[place]
        if end == start or times[position] < ready:
            position = next_from(times, position, timetable.first[place + 1] - 1, ready)
            links.slot[end], links.chance[end] = timetable.by_place[position], 0.0
            end += 1
        links.chance[end - 1] += delays.chance[point]
    return end


@entry_point
def link(timetable: Timetable, links: Links, upcoming: Integers) -> None:
    """Every link leads to a later time than its departure, so links form no cycle.

    `upcoming` starts as `timetable.first`, and follows each place's first move that is yet to come.
    """
    end = 0
    for index in range(len(timetable.moves)):
        move = timetable.moves[index]
        if move.kind == DEPARTURE:
            last = timetable.first[move.place + 1] - 1
            after = next_from(timetable.times, upcoming[move.place], last, move.time + 1)
            links.if_cancelled[index] = timetable.by_place[after]
            if move.destination != timetable.destination:
                end = link_arrivals(timetable, move, upcoming[move.destination], links, end)
        links.first[index + 1] = end
        upcoming[move.place] += 1


@entry_point
def mark_deliverers(timetable: Timetable, links: Links, last_deliverer: Integers) -> None:
    """Fills in `can_deliver`. `last_deliverer`, by place, starts below every slot."""
    for index in range(len(timetable.moves) - 1, -1, -1):
        move = timetable.moves[index]
        if move.kind != DEPARTURE:
            can_deliver = move.kind == OFFER
        elif move.destination == timetable.destination:
            can_deliver = True
        else:
            can_deliver = links.slot[links.first[index]] <= last_deliverer[move.destination]
        links.can_deliver[index] = can_deliver
        if can_deliver:
            last_deliverer[move.place] = max(last_deliverer[move.place], index)
