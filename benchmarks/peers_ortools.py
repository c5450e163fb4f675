"""OR-Tools as its routing guides advise: parallel cheapest insertion, then guided local search.

It searches on one core and takes no seed. Its tables are handed over whole, so it never waits for
a Python callback.
"""

from typing import Any

import numpy as np
from ortools.constraint_solver import pywrapcp
from ortools.constraint_solver.routing_enums_pb2 import (
    FirstSolutionStrategy,
    LocalSearchMetaheuristic,
)

from .peers_scaling import Scaled, Tours


def solve(given: Scaled, seconds: float, seed: int) -> Tours:
    manager = pywrapcp.RoutingIndexManager(len(given.distance), given.vehicles, given.depot.number)
    model = _model(given, manager)
    parameters = pywrapcp.DefaultRoutingSearchParameters()
    parameters.first_solution_strategy = FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    parameters.local_search_metaheuristic = LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    parameters.time_limit.FromMilliseconds(round(1000 * seconds))
    assignment = model.SolveWithParameters(parameters)

    tours: Tours = []
    for vehicle in range(given.vehicles if assignment else 0):
        tours.append([])
        index = model.Start(vehicle)
        while not model.IsEnd(index := assignment.Value(model.NextVar(index))):
            tours[-1].append(manager.IndexToNode(index))
    return [tour for tour in tours if tour]


def _model(given: Scaled, manager: Any) -> Any:
    model, depot = pywrapcp.RoutingModel(manager), given.depot
    service, change = np.zeros((2, len(given.distance)), np.int64)
    for pickup, delivery, load in given.shipments:
        service[[pickup.number, delivery.number]] = pickup.service, delivery.service
        change[[pickup.number, delivery.number]] = load, -load
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(given.distance.tolist()))
    loading = model.RegisterUnaryTransitVector(change.tolist())
    model.AddDimension(loading, 0, given.capacity, True, "load")
    passing = model.RegisterTransitMatrix((service[:, None] + given.duration).tolist())
    model.AddDimension(passing, depot.latest, depot.latest, False, "time")

    time, solver = model.GetDimensionOrDie("time").CumulVar, model.solver()
    for vehicle in range(given.vehicles):
        time(model.Start(vehicle)).SetMin(depot.earliest)
    for pickup, delivery, _ in given.shipments:
        first, second = manager.NodeToIndex(pickup.number), manager.NodeToIndex(delivery.number)
        time(first).SetRange(pickup.earliest, pickup.latest)
        time(second).SetRange(delivery.earliest, delivery.latest)
        model.AddPickupAndDelivery(first, second)
        solver.Add(model.VehicleVar(first) == model.VehicleVar(second))
        solver.Add(time(first) <= time(second))
    return model
