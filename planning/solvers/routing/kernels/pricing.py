"""A route's cost and summaries where closed hours, pauses or setups decide its times.

Stretches know nothing of these. They then only bound the times, and `price_timetable` draws those
bounds as tight as it can. Other kernels call it by its address, through `routes.timetable_cost`.
"""

import math
from typing import NamedTuple

from planning.solvers.compiled.compiling import entry_point, inlined
from planning.solvers.compiled.records import Record, Records

from .layout import NEVER, Model, Solution
from .logbook import Books, cheapest_journey
from .timing import Timing, hold_delays, leave_late, sweep, sweep_back
from .walking import excess_cost
from .ways import Driver, next_break
from .windows import FORWARD, first_start, late_penalty


class Totals(NamedTuple):
    end: int  # The last call.
    distance: float
    driving: float
    service: float
    has_ride_limits: bool


@inlined
def _list_calls(model: Model, solution: Solution, vehicle: Record, start: int) -> Totals:
    nodes, calls, index = solution.nodes, solution.calls, start
    calls[0] = model.terms[vehicle.first_terms]
    end, distance, driving, service = 0, 0.0, 0.0, 0.0
    has_ride_limits = False
    while index != start + 1:
        origin, index, end = nodes[index].place, int(nodes[index].next), end + 1
        calls[end] = model.terms[vehicle.first_terms + 1 if index == start + 1 else index]
        call, leg = calls[end], model.legs_from[vehicle.first_row + origin, nodes[index].place]
        call.node, call.drive = index, leg.duration * vehicle.pace
        if len(model.handling) and index != start + 1:
            own = model.handling[vehicle.kind, index]
            call.duration, call.setup = own.duration, own.setup
        has_ride_limits |= call.max_aboard < math.inf
        if origin != nodes[index].place:
            call.duration += call.setup
        distance, driving = distance + leg.distance, driving + call.drive
        service += call.duration
    return Totals(end, distance, driving, service, has_ride_limits)


@inlined
def _bar_breaks(model: Model, calls: Records, vehicle: Record, end: int) -> None:
    """The route's loads may be stale, so they are added up here."""
    for dimension in range(model.demand.shape[1]):
        load = 0
        for position in range(1, end):
            request = calls[position].node // 2
            load += model.demand[request, dimension] * (not model.requests[request].has_pickup)
        for position in range(1, end + 1):
            for nth in range(vehicle.breaks):
                if load > model.break_loads[vehicle.first_terms + 2 + nth, dimension]:
                    calls[position].barred |= 1 << nth
            if position < end:
                load += model.load_change[calls[position].node, dimension]


@inlined
def _untimed_cost(vehicle: Record, totals: Totals) -> float:
    return (
        vehicle.fixed_cost
        + vehicle.cost_per_distance * totals.distance
        + vehicle.cost_per_service * totals.service
        + excess_cost(vehicle, totals.driving + totals.service)
    )


@inlined
def _price_logbook(
    model: Model, solution: Solution, route: int, totals: Totals, keep: bool
) -> float:
    slot, calls = solution.routes[route], solution.calls
    vehicle = model.vehicles[slot.vehicle_type]
    books = Books(vehicle, model.terms, model.windows, model.spans, solution.log[0])
    journey = cheapest_journey(books, calls, solution.entries, totals.end)
    if journey.cost == math.inf:
        calls[0].node = calls[min(journey.fault, totals.end - 1)].node
        return math.inf
    if keep:
        slot.least_paid, slot.paused = journey.paid, journey.driving - totals.driving
        slot.days_cost, so_far = vehicle.day_cost * journey.further_days, 0.0
        for position in range(1, totals.end + 1):
            call = calls[position]
            node, walked = solution.nodes[call.node], solution.walked[call.node]
            node.head_earliest_end, walked.tail_grace = call.soonest, node.tail_latest_start
            walked.tail_penalty = journey.fines - so_far
            walked.head_penalty = so_far = so_far + solution.entries[position].fine
    return _untimed_cost(vehicle, totals) + journey.cost


@inlined
def _tighten_heads(solution: Solution, start: int, end: int, penalty: float) -> bool:
    """After `hold_delays`. Return whether any window is soft."""
    before, so_far, is_soft = solution.nodes[start], 0.0, False
    for position in range(1, end + 1):
        call = solution.calls[position]
        node, walked = solution.nodes[call.node], solution.walked[call.node]
        latest_start = min(node.latest, call.limit) - before.leg_duration - before.head_work
        node.head_latest_start = min(before.head_latest_start, latest_start)
        node.head_earliest_end, before = call.soonest, node
        walked.tail_penalty = penalty - so_far
        so_far += late_penalty(call, call.limit)
        walked.head_penalty, is_soft = so_far, is_soft or call.due < NEVER
    return is_soft


@inlined
def _tighten_tails(driver: Driver, solution: Solution, end: int, is_soft: bool) -> None:
    """Where no window is soft, there is no arriving after the grace at any price."""
    calls, until = solution.calls, driver.vehicle.available_until
    is_found = sweep_back(driver, calls, solution.ways, end, until) > -math.inf
    for position in range(1, end + 1):
        call, node = calls[position], solution.nodes[calls[position].node]
        latest = node.tail_latest_start
        if is_found and position < end:
            # A new stop just before it may spare it its setup.
            latest = call.duration - node.service - call.soonest
        solution.walked[call.node].tail_grace = latest
        if not is_soft:
            node.tail_latest_start = latest


@inlined
def _break_time(driver: Driver, timing: Timing) -> float:
    """Of the breaks that cannot be had before the departure or after the end."""
    total = 0.0
    for nth in range(driver.vehicle.breaks):
        pause = next_break(driver, nth)
        is_before = driver.windows[pause.first_window].opens + pause.duration <= timing.departure
        is_after = first_start(driver.windows, pause, timing.end, driver.backward) < math.inf
        if not (pause.may_be_off_duty and (is_before or is_after)):
            total += pause.duration
    return total


@entry_point
def price_timetable(model: Model, solution: Solution, route: int, start: int, keep: bool) -> float:
    """The cost of the route as it is linked. To `keep` what is found, its stretches must be fresh.

    It is infinite where the route cannot be on time. The first call then names a stop at fault.
    """
    slot = solution.routes[route]
    vehicle, calls, ways = model.vehicles[slot.vehicle_type], solution.calls, solution.ways
    driver = Driver(vehicle, model.terms, model.windows, FORWARD)
    totals = _list_calls(model, solution, vehicle, start)
    is_logged = vehicle.keeps_log or totals.has_ride_limits
    if keep:
        slot.is_logged, slot.days_cost = is_logged, 0.0
        slot.setups = (totals.service - slot.service) * vehicle.keeps_setups
        solution.walked[start].head_penalty = 0.0
    if is_logged:
        return _price_logbook(model, solution, route, totals, keep)
    if vehicle.minds_loads:
        _bar_breaks(model, calls, vehicle, totals.end)
    timing = sweep(driver, calls, ways, totals.end, vehicle.available_from)
    if timing.end == math.inf:
        calls[0].node = calls[min(timing.way, totals.end - 1)].node
        return math.inf
    saves_by_leaving_late = vehicle.cost_per_time > 0 and not vehicle.is_out
    if keep or saves_by_leaving_late:
        hold_delays(driver, calls, ways, totals.end, timing)
    if keep:
        is_soft = _tighten_heads(solution, start, totals.end, timing.fines)
        _tighten_tails(driver, solution, totals.end, is_soft)
    if saves_by_leaving_late:
        timing = leave_late(driver, calls, ways, totals.end, timing, keep)
    if keep:
        slot.least_paid, slot.paused = timing.end - timing.departure, _break_time(driver, timing)
    paid = vehicle.cost_per_time * (timing.end - timing.departure)
    paid += vehicle.cost_per_driving * totals.driving
    return _untimed_cost(vehicle, totals) + paid + timing.fines
