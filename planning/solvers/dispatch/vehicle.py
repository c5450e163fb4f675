"""One vehicle of a replay, driving the legs that it is given."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from planning.solvers.routing.plan import Action, Visit
from planning.solvers.routing.problem import TIME_TOLERANCE, Problem, VehicleType

from .itinerary import Leg, way_home
from .scenario import Move

# Skills that no user can state, for rules that only a replay has.
AT_BASE = "\0at base"


def after_driving(terms: VehicleType, distance: float, driving: float, stops: int) -> VehicleType:
    """Limits hold for all of a vehicle's trips together, and its fixed cost is paid once."""
    return replace(
        terms,
        fixed_cost=0.0,
        max_distance=max(0.0, terms.max_distance - distance),
        max_driving=max(0.0, terms.max_driving - driving),
        max_stops=terms.max_stops and terms.max_stops - stops,
    )


def after_pausing(terms: VehicleType, breaks_taken: int, unrested: float) -> VehicleType:
    """The breaks still to come cannot fall before `available_from`, where the driver was busy."""
    free, breaks = terms.available_from, []
    for due in terms.breaks[breaks_taken:]:
        windows = tuple(
            (min(max(a, free), b), b) for a, b in due.windows if free <= b + TIME_TOLERANCE
        )
        if not windows:  # Only where it was out from the start, and then it can take no route.
            return replace(terms, max_stops=0)
        breaks.append(replace(due, windows=windows))
    rest = terms.rest and replace(terms.rest, driven=min(terms.rest.after, unrested))
    return replace(terms, breaks=tuple(breaks), rest=rest)


def after_collecting(terms: VehicleType, load: Sequence[int]) -> VehicleType:
    """For a load that stays aboard until the trip ends."""
    pairs = zip(terms.capacity, load, strict=True)
    return replace(terms, capacity=tuple(limit and limit - amount for limit, amount in pairs))


def at_time(terms: VehicleType, time: float) -> VehicleType:
    """Free from then on. An overrun shift ends there too."""
    return replace(terms, available_from=time, available_until=max(time, terms.available_until))


def after_standing(terms: VehicleType, until: float) -> VehicleType:
    stood = until - terms.available_from
    if terms.rest and stood >= terms.rest.duration:
        terms = replace(terms, rest=replace(terms.rest, driven=0.0))
    return at_time(terms, until) if stood > 0 else terms


def type_skill(vehicle_type: int) -> str:
    return f"\0type {vehicle_type}"


class Vehicle:
    """With no work left it ends its trip. It may then begin another, from where that one ended."""

    def __init__(self, problem: Problem, kind: int, number: int) -> None:
        self._problem, self._stated = problem, problem.vehicle_types[kind]
        self.kind, self.number = kind, number
        # As it is after the last leg begun.
        self._terms = replace(
            self._stated, count=1, skills=self._stated.skills | {type_skill(kind)}
        )
        self._decided_at, self._is_at_base = self._stated.available_from, True
        self.aboard: set[int] = set()  # Loads still to be delivered.
        self.ahead: deque[Leg] = deque()
        self.cost = 0.0  # Of the legs begun, without penalties.

    @property
    def is_out(self) -> bool:
        return self._terms.is_out

    @property
    def visits(self) -> list[Visit]:
        return [leg.visit for leg in self.ahead if leg.visit]

    def follow(self, legs: Iterable[Leg], now: float) -> None:
        self.ahead, self._decided_at = deque(map(self._renumbered, legs)), now

    def drive(self, until: float) -> Iterator[Move]:
        """Make the moves that begin before `until`. No later plan can undo them."""
        while self.ahead and self.ahead[0].leaves < until:
            if self._is_at_base:
                self._load_at_base()
            yield self._move(self.ahead.popleft())
        if self.is_out and not self.ahead:
            terms = after_standing(self._terms, self._decided_at)
            if terms.available_from < until:
                yield self._move(self._renumbered(way_home(self._problem, terms)[0]))

    def as_type(self, now: float) -> VehicleType | None:
        """The vehicle from where and when it is next free. None once its shift is over."""
        if max(now, self._terms.available_from) > self._stated.available_until and not self.ahead:
            return None
        terms = after_standing(self._terms, now)
        return replace(terms, skills=terms.skills | {AT_BASE}) if self._is_at_base else terms

    def bound_requests(self, now: float) -> set[int]:
        """The loads aboard; or all its work, where only that leads home within the rules."""
        if self.is_out and not way_home(self._problem, after_standing(self._terms, now))[1]:
            return {visit.request for visit in self.visits}
        return self.aboard

    def _renumbered(self, leg: Leg) -> Leg:
        """A plan counts only the breaks still to come, and the log all of them."""
        taken = len(self._stated.breaks) - len(self._terms.breaks)
        pauses = (p if p.index is None else replace(p, index=taken + p.index) for p in leg.pauses)
        return leg._replace(pauses=tuple(pauses))

    def _load_at_base(self) -> None:
        planned = {index: self._problem.requests[index] for index, _ in self.visits}
        self.aboard |= {index for index, r in planned.items() if r.pickup is None and any(r.load)}

    def _move(self, leg: Leg) -> Move:
        terms = self._terms
        self.cost += (
            (0.0 if terms.is_out else terms.fixed_cost)
            + terms.cost_per_distance * leg.distance
            + terms.cost_per_time
            * (leg.ends - (terms.available_from if terms.is_out else leg.leaves))
            + terms.cost_per_driving * leg.driving
            + terms.cost_per_service * (leg.ends - leg.start)
        )
        terms = replace(at_time(terms, leg.ends), start=leg.place, is_out=bool(leg.visit))
        terms = after_driving(terms, leg.distance, leg.driving, stops=bool(leg.visit))
        if terms.breaks or terms.rest:
            taken = sum(pause.index is not None for pause in leg.pauses)
            terms = after_pausing(terms, taken, leg.unrested)
        if leg.visit:
            self._terms = self._after_handling(terms, leg.visit)
        else:
            self._terms = replace(terms, capacity=self._stated.capacity)
        self._is_at_base = not leg.visit and leg.place == self._stated.start
        return Move(self.number, leg.leaves, leg.place, leg.start, leg.visit, leg.pauses)

    def _after_handling(self, terms: VehicleType, visit: Visit) -> VehicleType:
        request = self._problem.requests[visit.request]
        if visit.action == Action.DELIVERY:
            self.aboard.discard(visit.request)
            kept = request.return_load
        elif request.delivery:
            self.aboard.add(visit.request)
            kept = ()
        else:
            kept = request.load
        return after_collecting(terms, kept) if kept else terms
