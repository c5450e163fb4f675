"""Turns delays into the slots that they lead to, once for all rules and deadlines."""

from planning.solvers.routing.kernels.compiling import entry_point, inlined
from planning.solvers.routing.kernels.layout import Record

from ..problem import Integers
from .layout import DEPARTURE, OFFER, Links, Timetable


@inlined
def slot_at(times: Integers, first: int, last: int, ready: int) -> int:
    """The first of the slots `first` to `last` not before `ready`. The last one never closes."""
    while first < last:
        middle = (first + last) // 2
        if times[middle] < ready:
            first = middle + 1
        else:
            last = middle
    return first


@inlined
def link_arrivals(
    timetable: Timetable, times: Integers, move: Record, links: Links, start: int
) -> int:
    """Writes links from `start` on, one for all delays that share a slot. Returns their end."""
    delays, place = timetable.distributions, move.destination
    slot, last = timetable.first_move[place], timetable.first_move[place + 1] - 1
    end = start
    for point in range(delays.first[move.distribution], delays.first[move.distribution + 1]):
        ready = max(move.arrives + delays.delay[point], move.time + 1) + timetable.handling[place]
        if end == start or times[slot] < ready:
            slot = slot_at(times, slot, last, ready)
            links.slot[end], links.chance[end] = slot, 0.0
            end += 1
        links.chance[end - 1] += delays.chance[point]
    return end


@entry_point
def link(timetable: Timetable, times: Integers, links: Links) -> None:
    """Every link leads to a later time than its departure, so links form no cycle."""
    end = 0
    for index in range(len(timetable.moves)):
        move = timetable.moves[index]
        if move.kind == DEPARTURE:
            recovery = timetable.first_move[move.place + 1] - 1
            links.if_cancelled[index] = slot_at(times, index, recovery, move.time + 1)
            if move.destination != timetable.destination:
                end = link_arrivals(timetable, times, move, links, end)
        links.first[index + 1] = end


@entry_point
def mark_deliverers(timetable: Timetable, links: Links, last_deliverer: Integers) -> None:
    """Fills in `can_deliver`. `last_deliverer`, by place, starts below every slot."""
    for index in timetable.latest_first:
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
