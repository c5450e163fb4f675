"""A workload whose deadlines are soft, and whose requests have the subcontractors' prices."""

from collections.abc import Collection, Container
from dataclasses import replace

from planning.routes.model import HORIZON, Model
from planning.routes.workload import Workload
from planning.solvers.routing.problem import Stop

from .terms import Quote, Terms, best_quote


class DispatchModel(Model):
    has_hard_deadlines = False

    def __init__(
        self,
        workload: Workload,
        terms: Terms,
        not_for_sale: Container[str] = (),
        mid_visit: Collection[int] = (),
    ) -> None:
        super().__init__(workload, mid_visit)
        self.quotes: dict[str, Quote] = {}
        rows, requests = [], []

        def soft(stop: Stop | None) -> Stop | None:
            if stop and any(opens - closes > HORIZON for closes, opens in stop.closed):
                return replace(stop, latest=stop.earliest)  # It never opens.
            return stop and replace(stop, penalty=terms.penalty)

        for row, request in zip(workload.requests, self.problem.requests, strict=True):
            pickup, delivery = request.stops
            km = float(self.problem.travel.distance[pickup.place, delivery.place])
            quote = best_quote(row, km, terms.subcontractors)
            price = None
            if quote and not row.pinned_to and row.reference not in not_for_sale:
                self.quotes[row.reference], price = quote, quote.price
            rows.append(replace(row, subcontract_price=price))
            requests.append(
                replace(
                    request,
                    pickup=soft(pickup),
                    delivery=soft(delivery),
                    subcontract_price=None if price is None else float(price),
                )
            )
        self.workload = replace(workload, requests=tuple(rows))
        self.problem = replace(self.problem, requests=tuple(requests))
