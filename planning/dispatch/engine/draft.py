"""A day's routes as they stand, for a dispatcher to change by hand."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from planning.fleet.results import LeftOut, RoutePlan
from planning.fleet.workload import Workload
from planning.routes.by_hand.draft import Draft, Orders
from planning.routes.describing import assemble
from planning.routes.encoding import Model
from planning.routes.wording import name_fault
from planning.solvers.routing.checker import BrokenPlan, visits_of
from planning.solvers.routing.plan import Action, Visit
from planning.tables.vehicles import shown_name

from .situation import modelled
from .snapshot import Snapshot

Step = tuple[str, Action]  # A reference, and which of its stops.


@dataclass(frozen=True, slots=True)
class Verdict:
    """On a draft, against the routes as they stand."""

    plan: RoutePlan  # The routes that change, and the orders that lose theirs.
    added_cost: Decimal
    added_km: float
    faults: list[str]  # The rules that it breaks, or breaks further.


class DayDraft(Draft):
    """For a snapshot made `by_hand`. Its routes have only the stops that can still move."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, shifts = snapshot, snapshot.workload.shifts
        self.standing: Orders = {
            shift.names[0]: [(step.reference, step.action) for step in duty.steps]
            for shift, duty in zip(shifts, snapshot.duties, strict=True)
        }
        super().__init__(snapshot.workload, self.standing)
        self._before = dict(self.routes)
        self.references = {row.reference for row in snapshot.workload.requests}
        self.aboard = {reference for duty in snapshot.duties for reference in duty.aboard}

    def _modelled(self, workload: Workload) -> Model:
        return modelled(self.snapshot, may_be_late=False)[0]

    def order_of(self, name: str) -> list[Step]:
        rows = self.workload.requests
        return [(rows[index].reference, action) for index, action in self.routes[name].visits]

    def arrange(self, name: str, steps: Iterable[Step]) -> None:
        visits = tuple(Visit(self._index[reference], action) for reference, action in steps)
        self.routes[name] = replace(self.routes[name], visits=visits)

    def move(self, steps: Sequence[Step], name: str, before: Step | None) -> None:
        """Side by side, before that stop or last. An order's other stop goes where it fits best.

        It stays where it is if that is on this vehicle, and on the right side.
        """
        order = self.order_of(name)
        at = order.index(before) if before else len(order)
        head, tail = ([s for s in part if s not in steps] for part in (order[:at], order[at:]))
        steps = _pickups_first(steps)
        wanted = [*head, *steps, *tail]
        lacking = [ref for ref in dict(steps) if not self._is_whole(ref, wanted)]
        for reference in dict(steps):
            self.take_off(reference)
        self.arrange(name, (step for step in wanted if step[0] not in lacking))
        placed = [step for step in wanted if step[0] not in lacking]
        for step in (step for step in steps if step[0] in lacking):
            earlier = [s for s in wanted[: wanted.index(step)] if s in placed]
            gap = self.order_of(name).index(earlier[-1]) + 1 if earlier else 0
            fixed = (gap, None) if step[1] == Action.PICKUP else (None, gap)
            best = self._best(self.routes[name], self._index[step[0]], *fixed)
            self.routes[name] = best.timed.route
            placed.append(step)

    def swap(self, first: str, second: str) -> None:
        """Each takes the other's work that is not loaded, in its order, and keeps its load."""
        orders = {name: self.order_of(name) for name in (first, second)}
        aboard = self.aboard
        for name, other in ((first, second), (second, first)):
            self.arrange(name, (step for step in orders[other] if step[0] not in aboard))
            for reference in (reference for reference, _ in orders[name] if reference in aboard):
                self.put_on(reference, name)

    def rearranged(self, names: Iterable[str]) -> RoutePlan:
        routes = (self.routes[name] for name in names)
        described = [self._describe(self._review(route)) for route in routes if route.visits]
        return assemble(self.workload, described, (), ())

    def verdict(self, freed: Iterable[str] = ()) -> Verdict:
        """`freed` are the references that are to be on no vehicle."""
        changed = [name for name, route in self.routes.items() if route != self._before[name]]
        plan = replace(self.rearranged(changed), unserved=tuple(LeftOut(r, "") for r in freed))
        old = [self._price(self._before[name]) for name in changed]
        return Verdict(
            plan,
            added_cost=plan.cost - sum(cost for cost, _ in old),
            added_km=round(plan.km - sum(km for _, km in old), 3),
            faults=[fault for name in changed for fault in self._new_faults(name)],
        )

    def _is_whole(self, reference: str, order: list[Step]) -> bool:
        needed = [visit.action for visit in visits_of(self.model.problem, self._index[reference])]
        return [action for each, action in order if each == reference] == needed

    def _new_faults(self, name: str) -> Iterator[str]:
        new, old = (
            self._faults(self._review(route)) if route.visits else ()
            for route in (self.routes[name], self._before[name])
        )
        known = dict(map(_kind_and_size, old))
        for fault in new:
            kind, size = _kind_and_size(fault)
            if kind not in known or size > known[kind] + 0.5:
                yield f"{self.label_of(name)}: {name_fault(self.model, fault)}"

    def label_of(self, name: str) -> str:
        vehicle = self.model.workload.shifts[self.routes[name].vehicle_type].vehicle
        return shown_name(name, vehicle.count)


def _kind_and_size(fault: BrokenPlan) -> tuple[object, float]:
    """What the fault is about, and how bad it is."""
    about = dict(vars(fault))
    sizes = [about.pop(name) for name in ("time", "load", "used") if name in about]
    return (type(fault), *about.values()), max(sizes, default=0.0)


def _pickups_first(steps: Sequence[Step]) -> list[Step]:
    """In the sequence given, unless an order's delivery is named before its pickup."""
    ordered: list[Step] = []
    for reference, action in steps:
        own = (reference, Action.PICKUP), (reference, action)
        ordered += (step for step in dict.fromkeys(own) if step in steps and step not in ordered)
    return ordered
