"""The cheapest place for a request in routes that have to be walked.

A position is tried by its detour, then by the summaries, then by a walk, and only then by working
out its timetable, if the rules call for one. As in `insertion.py`, the bounds assume that a further
stop never makes a later one earlier.
"""

import math

from planning.solvers.compiled.compiling import inlined, kernel

from .insertion import Eye, Insertion, blinks
from .layout import NONE, Model, Solution
from .memo import is_ruled_out, rule_out
from .positions import exact_cost, room_to_the_end_from, visits_added
from .routes import has_room, next_of, start_of
from .shortlist import list_routes
from .stretches import Leg, in_time, is_past, leg_after, only, paced, tail
from .trips import could_load_with, first_position, is_at_base
from .walked_cost import Host, cost_with, lower_bound, running_cost
from .walking import add, step, walk_through
from .windows import late_penalty


@inlined
def _scan_from(
    model: Model,
    solution: Solution,
    request: int,
    host: Host,
    after: int,
    best: Insertion,
    eye: Eye,
) -> Insertion:
    """With the request's first stop after the node `after`, try any second before each node on."""
    nodes, kind, terms = solution.nodes, model.requests[request], model.terms
    walk, index = walk_through(nodes[after], solution.walked[after]), next_of(nodes, after)
    last, leg, stop = after, leg_after(nodes[after]), 2 * request + kind.has_delivery
    is_pair = kind.has_pickup and kind.has_delivery
    visits_left, at_base = host.vehicle.max_visits - host.slot.visits, False
    if is_pair:
        last, row = 2 * request, host.vehicle.first_row + nodes[2 * request].place
        leg = paced(model.legs_into[row, nodes[after].place], host.vehicle)
        visits_left -= visits_added(model, after, last, index)
        if visits_left < 0 or not in_time(walk.driven, leg, only(nodes[last])):
            return best
        walk = add(walk, leg, nodes[last], terms[last], model.windows)
        leg = paced(model.legs_from[row, nodes[index].place], host.vehicle)
        at_base = is_at_base(model, nodes[stop], nodes[host.end])
    most_work = walk.driven.work + terms[stop].max_aboard
    while not is_past(walk.driven.earliest_end, nodes[stop].latest):
        cost = math.inf
        if (
            last == 2 * request or last == first_position(nodes, last, at_base, eye.is_thorough)
        ) and (visits_left > 1 or visits_added(model, last, stop, index) <= visits_left):
            cost = cost_with(model, solution, host, walk, last, stop, index, best.cost)
        if cost < best.cost and not blinks(eye):
            if model.timetabler:
                cost = exact_cost(
                    model, solution, request, Insertion(cost, host.route, after, last)
                )
            if cost < best.cost:
                best = Insertion(cost, host.route, after, last)
        if not is_pair or index == host.end or is_past(walk.driven.work, most_work):
            break
        if not eye.is_thorough and could_load_with(nodes[2 * request], nodes[index]):
            break
        bound = lower_bound(solution, host, walk, leg, index)
        bound += late_penalty(terms[stop], walk.driven.earliest_end)
        if bound >= best.cost or not has_room(model, solution, request, host.route, index):
            break
        walk = step(walk, leg, nodes[index], terms[index], model.windows)
        last, leg, index = index, leg_after(nodes[index]), next_of(nodes, index)
    return best


@inlined
def _detour_cost(model: Model, solution: Solution, request: int, host: Host, after: int) -> float:
    """The least that the drive to the request's first stop adds."""
    nodes, kind, vehicle = solution.nodes, model.requests[request], host.vehicle
    place, goal = nodes[2 * request + 1 - kind.has_pickup].place, nodes[2 * request + 1].place
    node, beyond = nodes[after], nodes[next_of(nodes, after)].place
    row = vehicle.first_row + place
    there, direct = model.legs_into[row, node.place], model.legs_from[row, beyond]
    onward = Leg(direct.distance, direct.duration)
    if kind.has_pickup and kind.has_delivery:  # The only road on may lead by way of the delivery.
        carried, back = (
            model.legs_from[row, goal],
            model.legs_from[vehicle.first_row + goal, beyond],
        )
        onward = Leg(
            min(onward.distance, carried.distance + back.distance),
            min(onward.duration, carried.duration + back.duration),
        )
    driving = (there.duration + onward.duration) * vehicle.pace
    if is_past(node.head_earliest_end + driving, nodes[next_of(nodes, after)].tail_latest_start):
        return math.inf
    distance = there.distance + onward.distance - node.leg_distance
    return vehicle.cost_per_distance * distance + vehicle.cost_per_driving * (
        driving - node.leg_duration
    )


@inlined
def _scan(
    model: Model, solution: Solution, request: int, host: Host, best: Insertion, eye: Eye
) -> Insertion:
    """Try the request's first stop after each node."""
    nodes, kind, start = solution.nodes, model.requests[request], host.end - 1
    stop, index = 2 * request + 1 - kind.has_pickup, start
    # A further stop may save the waiting that the soft windows alone cause.
    saving = host.slot.cost - solution.walked[host.end].head_penalty
    saving = max(0.0, saving - running_cost(host, tail(nodes[start]), 0.0))
    at_base = is_at_base(model, nodes[stop], nodes[start])
    # A load with one stop rides past nodes that it does not try, and has to fit there.
    roomy, takes_all = start, eye.is_thorough or not (kind.has_pickup and kind.has_delivery)
    if kind.has_return_load or not kind.has_delivery:
        roomy = room_to_the_end_from(model, solution, request, host.route)
    is_roomy = False
    while index != host.end:
        node, following = nodes[index], next_of(nodes, index)
        least = late_penalty(model.terms[stop], node.head_earliest_end) - saving
        if least >= best.cost or is_past(node.head_earliest_end, nodes[stop].latest):
            break
        is_roomy = is_roomy or index == roomy
        if not has_room(model, solution, request, host.route, index):
            if not kind.has_pickup:
                break
        elif (
            is_roomy
            and not is_past(nodes[stop].earliest, nodes[following].tail_latest_start)
            and least + _detour_cost(model, solution, request, host, index) < best.cost
        ):
            best = _scan_from(model, solution, request, host, index, best, eye)
        index = first_position(nodes, following, at_base, takes_all)
    return best


@kernel
def cheapest_walked_insertion(
    model: Model, solution: Solution, request: int, limit: float, eye: Eye
) -> Insertion:
    """The best position that adds less than `limit`. Its route is NONE if there is none."""
    best = Insertion(limit, NONE, NONE, NONE)
    stops = model.requests[request].has_pickup + model.requests[request].has_delivery
    for turn in range(2):  # Touched routes first, since they have the gaps.
        for nth in range(list_routes(model, solution, request, turn == 0, eye.reach, best.cost)):
            route = solution.shortlist[nth]
            slot = solution.routes[route]
            host = Host(
                route, slot, model.vehicles[slot.vehicle_type], start_of(solution, route) + 1
            )
            if (
                not is_ruled_out(eye.memo, request, route, slot, best.cost)
                and model.qualified[request, slot.vehicle_type]
                and slot.stops + stops <= host.vehicle.max_stops
            ):
                best = _scan(model, solution, request, host, best, eye)
                rule_out(eye.memo, request, route, slot, best.cost)
    return best
