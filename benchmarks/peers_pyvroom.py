"""pyvroom at its highest exploration level, which is also VROOM's default. It takes no seed."""

from datetime import timedelta

import numpy as np
import vroom

from .peers_scaling import Node, Scaled, Tours

EXPLORATION_LEVEL = 5


def solve(given: Scaled, seconds: float, seed: int) -> Tours:
    problem, depot = vroom.Input(), given.depot
    problem.set_durations_matrix("car", given.duration.astype(np.uint32))
    problem.set_costs_matrix("car", given.distance.astype(np.uint32))
    for number in range(given.vehicles):
        shift = vroom.TimeWindow(depot.earliest, depot.latest)
        problem.add_vehicle(
            vroom.Vehicle(
                number, depot.number, depot.number, capacity=[given.capacity], time_window=shift
            )
        )
    for pickup, delivery, load in given.shipments:
        problem.add_shipment(_step(pickup), _step(delivery), vroom.Amount([load]))
    steps = problem.solve(EXPLORATION_LEVEL, 1, timedelta(seconds=seconds)).routes
    stops = steps[steps["type"].isin(["pickup", "delivery"])]
    return [tour["location_index"].tolist() for _, tour in stops.groupby("vehicle_id")]


def _step(node: Node) -> vroom.ShipmentStep:
    window = vroom.TimeWindow(node.earliest, node.latest)
    return vroom.ShipmentStep(
        node.number, node.number, default_service=node.service, time_windows=[window]
    )
