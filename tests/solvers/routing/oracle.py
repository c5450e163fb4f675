"""The exact optimum of a tiny problem in whole numbers, by CP-SAT."""

from itertools import permutations

from ortools.sat.python import cp_model

from planning.solvers.routing.checker import homeward_cost, stop_of, visits_of
from planning.solvers.routing.plan import Action, Objective
from planning.solvers.routing.problem import Problem

HORIZON = 1000
TIER = 100_000  # More than any plan costs.
PIN = 10  # More than a problem has requests.


def optimum(problem: Problem, objective: Objective) -> tuple[int, int, int, int]:
    """Pinned requests unserved, all requests unserved, vehicles (0 unless they count) and cost."""
    model = cp_model.CpModel()
    fleet = [index for index, v in enumerate(problem.vehicle_types) for _ in range(v.count)]
    routes = [_route(model, problem, vehicle_type) for vehicle_type in fleet]
    total = sum(cost + TIER * used * (objective == Objective.VEHICLES) for _, used, cost in routes)
    for index, request in enumerate(problem.requests):
        left_out = model.new_bool_var("")
        model.add_exactly_one(left_out, *(serves[index] for serves, _, _ in routes))
        price = request.subcontract_price
        weight = 1 if request.vehicle_type is None else 1 + PIN
        total += left_out * (weight * TIER**2 if price is None else int(price))
    model.minimize(total)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    unserved, rest = divmod(solver.value(total), TIER**2)
    return *divmod(unserved, PIN), *divmod(rest, TIER)


def _route(model: cp_model.CpModel, problem: Problem, vehicle_type: int):
    """One vehicle's circuit through node 0. Returns what it serves, if it is used, its cost."""
    requests, vehicle = problem.requests, problem.vehicle_types[vehicle_type]
    visits = [visit for index in range(len(requests)) for visit in visits_of(problem, index)]
    stops = {visit: stop_of(problem, visit) for visit in visits}
    node = {visit: number for number, visit in enumerate(visits, 1)}
    serves, used = [model.new_bool_var("") for _ in requests], model.new_bool_var("")

    def moment(earliest, latest):
        return model.new_int_var(int(earliest), int(min(latest, HORIZON)), "")

    def loads():
        limits = [HORIZON if limit is None else limit for limit in vehicle.capacity]
        return [model.new_int_var(0, limit, "") for limit in limits]

    leaves, ends = (moment(vehicle.available_from, vehicle.available_until) for _ in range(2))
    starts = {v: moment(s.earliest, HORIZON if s.penalty else s.latest) for v, s in stops.items()}
    shift_start = int(vehicle.available_from)
    if vehicle.is_out:
        model.add(leaves == shift_start)
    # Lateness is that of leaving at once: leaving later may make no stop late, or later.
    is_soft = any(stop.penalty for stop in stops.values())
    reached = {visit: moment(-HORIZON, HORIZON) for visit in visits}
    soonest = {visit: moment(stop.earliest, HORIZON) for visit, stop in stops.items()}
    penalty = 0
    for visit, stop in stops.items() if is_soft else ():
        model.add_max_equality(soonest[visit], [reached[visit], int(stop.earliest)])
        if stop.penalty and stop.latest < HORIZON:
            delay, charged, late = moment(0, HORIZON), moment(0, HORIZON), model.new_bool_var("")
            model.add_max_equality(delay, [soonest[visit] - int(stop.latest), 0])
            model.add_min_equality(charged, [delay, int(stop.penalty.cap_after)])
            model.add(delay == 0).only_enforce_if(~late)
            model.add(starts[visit] <= int(stop.latest) + delay)
            slope = int(stop.penalty.cap / stop.penalty.cap_after)
            penalty += int(stop.penalty.flat) * late + slope * charged
    turn = {visit: model.new_int_var(0, len(visits), "") for visit in visits}
    first_load, load = loads(), {visit: loads() for visit in visits}
    model.add(ends >= leaves)
    model.add(ends == leaves).only_enforce_if(~used)
    for dimension, aboard in enumerate(first_load):
        pairs = zip(requests, serves, strict=True)
        model.add(aboard == sum(r.load[dimension] * on for r, on in pairs if not r.pickup))
    for index, request in enumerate(requests):
        model.add_implication(serves[index], used)
        if not request.skills <= vehicle.skills or request.vehicle_type not in (None, vehicle_type):
            model.add(serves[index] == 0)
        if request.pickup and request.delivery:
            pickup, delivery = visits_of(problem, index)
            model.add(turn[pickup] < turn[delivery])

    arcs = [(0, 0, ~used), *((node[v], node[v], ~serves[v.request]) for v in visits)]
    distance = 0
    for origin, target in permutations([None, *visits], 2):
        taken = model.new_bool_var("")
        arcs.append((node.get(origin, 0), node.get(target, 0), taken))
        leg = (
            stops[origin].place if origin else vehicle.start,
            stops[target].place if target else vehicle.end,
        )
        arrival = starts[origin] + int(stops[origin].duration) if origin else leaves
        if leg[1] is not None:
            arrival += int(problem.travel.duration[leg])
            distance += int(problem.travel.distance[leg]) * taken
        model.add((starts[target] if target else ends) >= arrival).only_enforce_if(taken)
        if target and is_soft:
            free = soonest[origin] + int(stops[origin].duration) if origin else shift_start
            duration = int(problem.travel.duration[leg])
            model.add(reached[target] == free + duration).only_enforce_if(taken)
        if origin and target:
            model.add(turn[origin] < turn[target]).only_enforce_if(taken)
        if target:
            sign = 1 if target.action == Action.PICKUP else -1
            changes = requests[target.request].load
            before = load[origin] if origin else first_load
            for old, change, new in zip(before, changes, load[target], strict=True):
                model.add(new == old + sign * change).only_enforce_if(taken)
    model.add_circuit(arcs)

    cost = (
        int(-homeward_cost(problem, vehicle) if vehicle.is_out else vehicle.fixed_cost) * used
        + penalty
        + int(vehicle.cost_per_distance) * distance
        + int(vehicle.cost_per_time) * (ends - leaves)
    )
    return serves, used, cost
