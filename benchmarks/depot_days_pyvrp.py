"""PyVRP on a depot's day, with its default parameters and values in thousandths."""

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from .depot_instances import Instance, Tour

SCALE = 1000


def solve(instance: Instance, seconds: float, seed: int) -> list[Tour]:
    kinds, clients = list(instance.fleet), list(instance.depot_of)
    best = pyvrp.solve(_data(instance), MaxRuntime(seconds), seed, collect_stats=False).best
    if not best.is_feasible():
        return []
    return [
        Tour(
            kinds[route.vehicle_type()],
            [clients[step.idx] if step.is_client() else step.idx for step in route][1:-1],
        )
        for route in best.routes()
    ]


def _data(instance: Instance) -> pyvrp.ProblemData:
    """Each depot's goods are a dimension of the load, for which only its vehicles have room."""
    depots = sorted({kind.depot for kind in instance.fleet})
    steps = instance.points[:, None] - instance.points
    distance = np.rint(SCALE * np.linalg.norm(steps, axis=2)).astype(np.int64)
    has_rates = any(kind.unit_cost != 1 for kind in instance.fleet)
    money = 100 if has_rates else 1

    def load(amount: int, depot: int) -> list[int]:
        return [SCALE * amount * (each == depot) for each in depots]

    def window(node: int) -> dict[str, int]:
        opens, closes = instance.windows[node]
        return {"tw_early": int(SCALE * opens), "tw_late": int(SCALE * closes)}

    return pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in distance],  # Only plots read coordinates.
        clients=[
            pyvrp.Client(
                node,
                load(instance.demands[node], depot),
                service_duration=int(SCALE * instance.services[node]),
                release_time=int(SCALE * instance.releases[node]),
                **window(node),
            )
            for node, depot in instance.depot_of.items()
        ],
        depots=[pyvrp.Depot(depot) for depot in depots],
        vehicle_types=[
            pyvrp.VehicleType(
                count,
                load(kind.capacity, kind.depot),
                kind.depot,
                kind.depot,
                fixed_cost=round(SCALE * money * kind.fixed_cost),
                unit_distance_cost=round(money * kind.unit_cost),
                reload_depots=[kind.depot] * any(instance.releases),
                **window(kind.depot),
            )
            for kind, count in instance.fleet.items()
        ],
        distance_matrices=[distance],
        duration_matrices=[distance],
    )
