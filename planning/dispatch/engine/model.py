"""A workload whose deadlines are soft, and whose orders have the subcontractors' prices."""

from collections.abc import Collection, Container
from dataclasses import replace

from planning.fleet.tariffs import Quote
from planning.fleet.workload import Workload
from planning.routes.encoding import HORIZON, Model
from planning.solvers.routing.problem import Stop, Travel
from planning.tables.requests import RequestRow

from .terms import Terms


class DispatchModel(Model):
    has_hard_deadlines = False

    def __init__(
        self,
        workload: Workload,
        terms: Terms,
        not_for_sale: Container[str] = (),
        mid_visit: Collection[int] = (),
        may_be_late: bool = True,
    ) -> None:
        """Even where a stop may not be late, one that is waits for its place to open."""
        self._not_for_sale = not_for_sale
        super().__init__(replace(workload, subcontractors=terms.subcontractors), mid_visit)

        def soft(stop: Stop | None) -> Stop | None:
            if stop and any(opens - closes > HORIZON for closes, opens in stop.closed):
                return replace(stop, latest=stop.earliest)  # It never opens.
            return replace(stop, penalty=terms.penalty) if stop and may_be_late else stop

        requests = (
            replace(request, pickup=soft(request.pickup), delivery=soft(request.delivery))
            for request in self.problem.requests
        )
        self.problem = replace(self.problem, requests=tuple(requests))

    def _quote(self, row: RequestRow, travel: Travel) -> Quote | None:
        return None if row.reference in self._not_for_sale else super()._quote(row, travel)
