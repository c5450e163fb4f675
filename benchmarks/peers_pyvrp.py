"""PyVRP with its default parameters. It searches on one core."""

import pyvrp
from pyvrp.stop import MaxRuntime

from .peers_scaling import Scaled, Tours


def solve(given: Scaled, seconds: float, seed: int) -> Tours:
    depot = given.depot
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in given.distance],  # Only plots read coordinates.
        clients=[],
        depots=[pyvrp.Depot(depot.number)],
        vehicle_types=[
            pyvrp.VehicleType(
                given.vehicles, [given.capacity], tw_early=depot.earliest, tw_late=depot.latest
            )
        ],
        distance_matrices=[given.distance],
        duration_matrices=[given.duration],
        shipments=[
            pyvrp.Shipment(pickup.number, delivery.number, *pickup[1:], *delivery[1:], [load])
            for pickup, delivery, load in given.shipments
        ],
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best
    if not best.is_feasible():
        return []
    return [
        [
            (given.shipments[s.idx].pickup if s.is_pickup() else given.shipments[s.idx].delivery)[0]
            for s in route
            if s.is_shipment()
        ]
        for route in best.routes()
    ]
