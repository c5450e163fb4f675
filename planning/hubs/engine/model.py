"""A task as the search sees it."""

import math
from dataclasses import replace
from decimal import Decimal

from planning.fleet.tariffs import Quote, best_quote
from planning.fleet.workdays import by_day
from planning.routes.encoding import LOAD_SCALE, Model
from planning.solvers.hubs.problem import UNLIMITED, Consignment, Departure, Hub, Network
from planning.tables.requests import RIDING_RULES, RequestRow

from .task import Task, Trunk


class HubModel:
    """The routing model of the orders, with a made-up order at each hub for its stop."""

    def __init__(self, task: Task) -> None:
        self.task, self.workload = task, by_day(task.workload)
        rows, codes = self.workload.requests, [hub.location for hub in task.hubs]
        at_hubs = tuple(RequestRow(reference="", origin=code, destination=code) for code in codes)
        self.routing = model = Model(replace(self.workload, requests=rows + at_hubs))
        requests, self._hub_at = model.problem.requests, {code: n for n, code in enumerate(codes)}
        stops = (request.stops[0] for request in requests[len(rows) :])
        self.network = Network(
            replace(model.problem, requests=requests[: len(rows)]),
            tuple(map(self._consignment, rows)),
            tuple(
                Hub(stop, h.transfer.total_seconds())
                for stop, h in zip(stops, task.hubs, strict=True)
            ),
            tuple(map(self._departure, task.trunks)),
            self._price_of_mile,
        )

    def quote(self, index: int, origin: int, destination: int) -> Quote | None:
        """For a part of the order's way. Its own price is for the whole."""
        if not (firms := self.workload.subcontractors):
            return None
        row = replace(self.workload.requests[index], subcontract_price=None)
        km = float(self.routing.problem.travel.distance[origin, destination])
        return best_quote(row, km, firms)

    def _price_of_mile(self, index: int, origin: int, destination: int) -> float | None:
        quote = self.quote(index, origin, destination)
        return float(quote.price) if quote else None

    def _consignment(self, row: RequestRow) -> Consignment:
        seconds = self.routing.seconds
        return Consignment(
            size=(_scaled(row.weight_kg, 0), _scaled(row.volume_m3, 0)),
            may_transfer=not why_direct(self.task, row),
            ready=seconds(row.ready, -math.inf),
            leaves_by=seconds(row.pickup_until),
            due=seconds(row.due),
        )

    def _departure(self, trunk: Trunk) -> Departure:
        return Departure(
            self._hub_at[trunk.origin],
            self._hub_at[trunk.destination],
            self.routing.seconds(trunk.departs),
            self.routing.seconds(trunk.arrives),
            float(trunk.cost),
            float(trunk.cost_per_kg) / LOAD_SCALE,
            (_scaled(trunk.free_kg, UNLIMITED), _scaled(trunk.free_m3, UNLIMITED)),
        )


def why_direct(task: Task, row: RequestRow) -> str:
    """Empty if it may change vehicle."""
    if row.pinned_to:
        return "it is pinned to a vehicle"
    if any(getattr(row, name) for name in RIDING_RULES):
        return "it has a rule for the ride, which only a single vehicle keeps"
    return "it is meant for one vehicle" * (row.reference in task.direct_only)


def _scaled(amount: Decimal | None, default: int) -> int:
    return default if amount is None else max(0, int(amount * LOAD_SCALE))
