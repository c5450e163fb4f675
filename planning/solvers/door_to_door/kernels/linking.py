"""Turns delays into the slots that they lead to, once for all rules and deadlines."""

from planning.solvers.compiled.compiling import entry_point, inlined
from planning.solvers.compiled.records import Record

from ..problem import Integers
from .layout import DEPARTURE, NONE, OFFER, Index, Links, Timetable


@entry_point
def fill_index(timetable: Timetable, index: Index) -> None:
    for place in range(len(index.position)):
        position, row = timetable.first[place], index.position[place]
        for step in range(len(row)):
            while timetable.times[position] < index.start + (step << index.shift):
                position += 1
            row[step] = position


@inlined
def first_from(timetable: Timetable, index: Index, place: int, ready: int) -> int:
    """The position of the place's first move that is not before `ready`. Its last never is."""
    step = min((ready - index.start) >> index.shift, index.position.shape[1] - 1)
    position = int(index.position[place, step])
    while timetable.times[position] < ready:
        position += 1
    return position


@inlined
def link_arrivals(timetable: Timetable, index: Index, move: Record, links: Links, end: int) -> int:
    """Writes links from `end` on, one for all delays that share a slot. Returns their new end."""
    delays, place = timetable.distributions, move.destination
    last, chance = NONE, 0.0
    for point in range(delays.first[move.distribution], delays.first[move.distribution + 1]):
        ready = max(move.arrives + delays.delay[point], move.time + 1) + timetable.handling[place]
        position = first_from(timetable, index, place, ready)
        # With no branch, since nobody could predict it.
        is_same, last = position == last, position
        end += not is_same
        chance = chance * is_same + delays.chance[point]
        links.slot[end - 1], links.chance[end - 1] = timetable.by_place[position], chance
    return end


@entry_point
def link(timetable: Timetable, index: Index, links: Links) -> None:
    """Every link leads to a later time than its departure, so links form no cycle."""
    end = 0
    for number in range(len(timetable.moves)):
        move = timetable.moves[number]
        if move.kind == DEPARTURE:
            after = first_from(timetable, index, move.place, move.time + 1)
            links.if_cancelled[number] = timetable.by_place[after]
            if move.destination != timetable.destination:
                end = link_arrivals(timetable, index, move, links, end)
        links.first[number + 1] = end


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
