"""The exact optimum of a tiny problem in whole numbers, by CP-SAT."""

from itertools import permutations

from ortools.sat.python import cp_model

from planning.solvers.routing.checker import stop_of, visits_of
from planning.solvers.routing.plan import Action, Objective
from planning.solvers.routing.problem import Problem, VehicleType

HORIZON = 1000
TIER = 100_000  # More than any plan costs.


def optimum(problem: Problem, objective: Objective) -> tuple[int, int, int]:
    """Requests unserved, vehicles (0 unless they count) and cost."""
    model = cp_model.CpModel()
    fleet = [vehicle for vehicle in problem.vehicle_types for _ in range(vehicle.count)]
    routes = [_route(model, problem, vehicle) for vehicle in fleet]
    total = sum(cost + TIER * used * (objective == Objective.VEHICLES) for _, used, cost in routes)
    for index, request in enumerate(problem.requests):
        left_out = model.new_bool_var("")
        model.add_exactly_one(left_out, *(serves[index] for serves, _, _ in routes))
        price = request.subcontract_price
        total += left_out * (TIER**2 if price is None else int(price))
    model.minimize(total)

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    unserved, rest = divmod(solver.value(total), TIER**2)
    return unserved, *divmod(rest, TIER)


def _route(model: cp_model.CpModel, problem: Problem, vehicle: VehicleType):
    """One vehicle's circuit through node 0. Returns what it serves, if it is used, its cost."""
    requests = problem.requests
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
    starts = {visit: moment(stop.earliest, stop.latest) for visit, stop in stops.items()}
    turn = {visit: model.new_int_var(0, len(visits), "") for visit in visits}
    first_load, load = loads(), {visit: loads() for visit in visits}
    model.add(ends >= leaves)
    for dimension, aboard in enumerate(first_load):
        pairs = zip(requests, serves, strict=True)
        model.add(aboard == sum(r.load[dimension] * on for r, on in pairs if not r.pickup))
    for index, request in enumerate(requests):
        model.add_implication(serves[index], used)
        if not request.skills <= vehicle.skills:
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
        int(vehicle.fixed_cost) * used
        + int(vehicle.cost_per_distance) * distance
        + int(vehicle.cost_per_time) * (ends - leaves)
    )
    return serves, used, cost
