"""The solver's solution as a plan."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import pairwise

import numpy as np

from planning.express.batch import Movement, Settings, Shipment
from planning.express.results import Cause, ExpressPlan, Routed, Unserved, UsedMovement, Verdict
from planning.solvers.express.problem import MAX_LEGS, NONE, WEIGHT, Solution
from planning.solvers.express.reasons import Lack, Obstacle, held_back, obstacles
from planning.solvers.express.search import Search
from planning.tables.departures import Departure

from .encoding import UNITS, Encoding
from .familiarity import past_of, whole_path
from .history import History, hours_between

EQUAL_WITHIN_HOURS = 0.5

NEW_PATH = "A path not used before"
LESS_USED_PATH = "A less used path"
BETTER_CONNECTIONS = "Quicker connections on the usual path"
NO_ROOM = "No room on a quicker route"
PATH_NOT_SERVED = "The usual path is not in the timetable"
LONGER_WAITS = "Longer waits for departures"
PREFERRED = "A cheaper or more familiar route"


class Judge:
    def __init__(self, movements: Iterable[Movement], history: History) -> None:
        self._history = history
        self._lanes = {(m.departure.row.origin, m.departure.row.destination) for m in movements}

    def verdict(
        self, shipment: Shipment, legs: Sequence[Departure], hindrance: str
    ) -> tuple[Verdict, str]:
        """`hindrance` says why a quicker route was not taken, if there is one."""
        past = past_of(shipment, self._history)
        if past is None or shipment.passed:  # Its hours so far are not known.
            return Verdict.UNKNOWN, ""
        start = shipment.ready if past.is_from_ready else legs[0].departs
        lost = hours_between(start, legs[-1].arrives) - past.hours
        if abs(lost) <= EQUAL_WITHIN_HOURS:
            return Verdict.EQUAL, ""
        if lost < 0:
            path = whole_path(shipment, [leg.row.destination for leg in legs])
            if past.is_usual(path):
                return Verdict.BETTER, BETTER_CONNECTIONS
            return Verdict.BETTER, LESS_USED_PATH if path in past.paths else NEW_PATH
        usual, _ = past.paths.most_common(1)[0]
        is_served = self._lanes.issuperset(pairwise(usual))
        return Verdict.WORSE, hindrance or (LONGER_WAITS if is_served else PATH_NOT_SERVED)


class Decoder:
    def __init__(
        self, encoding: Encoding, settings: Settings, search: Search, solution: Solution
    ) -> None:
        self._encoding, self._settings, self._search = encoding, settings, search
        self._history, self._solution = encoding.history, solution
        self._judge = Judge(encoding.movements, encoding.history)
        self._routes = [[leg for leg in row if leg != NONE] for row in solution.routes.tolist()]
        self._obstacles = obstacles(search, solution.routes)
        used = {leg for route in self._routes for leg in route}
        used |= {obstacle.movement for obstacle in self._obstacles.values()} - {NONE}
        self._positions = {movement: position for position, movement in enumerate(sorted(used))}

    def plan(self, shipments: Sequence[Shipment]) -> ExpressPlan:
        """`shipments` are all of the batch, with those that are at their destination already."""
        routed, unserved, hindrances = [], [], self._hindrances()
        numbers = iter(range(len(self._routes)))
        for shipment in shipments:
            if shipment.origin == shipment.destination:
                routed.append(_already_there(shipment))
            elif route := self._routes[number := next(numbers)]:
                routed.append(self._routed(shipment, route, hindrances[number]))
            else:
                unserved.append(self._unserved(shipment, self._obstacles[number]))
        problem = self._search.problem
        return ExpressPlan(
            objective=self._solution.cost,
            lower_bound=self._solution.lower_bound,
            movements=self._movements(),
            routed=tuple(routed),
            unserved=tuple(unserved),
            unserved_cost=problem.unserved_cost,
            late_penalty=problem.late_penalty if self._settings.allow_late else None,
            is_cut_short=self._solution.is_cut_short,
        )

    def _hindrances(self) -> list[str]:
        if not self._history.pasts:
            return [""] * len(self._routes)
        by_room, by_choice = held_back(self._search, self._solution.routes)
        return np.select([by_choice, by_room], [PREFERRED, NO_ROOM], "").tolist()

    def _routed(self, shipment: Shipment, route: list[int], hindrance: str) -> Routed:
        legs = [self._encoding.movements[leg].departure for leg in route]
        rows, past = [leg.row for leg in legs], past_of(shipment, self._history)
        path = whole_path(shipment, [row.destination for row in rows])
        verdict, why = self._judge.verdict(shipment, legs, hindrance)
        fares = ((row.cost or 0) + (row.cost_per_kg or 0) * shipment.weight_kg for row in rows)
        return Routed(
            reference=shipment.reference,
            legs=tuple(self._positions[leg] for leg in route),
            hours=hours_between(shipment.ready, legs[-1].arrives),
            cost=float(sum(fares)),
            is_late=shipment.due is not None and legs[-1].arrives > shipment.due,
            is_on_usual_path=past.is_usual(path) if past else None,
            verdict=verdict,
            why=why,
        )

    def _unserved(self, shipment: Shipment, obstacle: Obstacle) -> Unserved:
        ends = f"from {shipment.origin} to {shipment.destination}"
        if obstacle.lack is Lack.PATH:
            counted = f", counting the {len(shipment.passed)} behind it" if shipment.passed else ""
            reason = f"No services lead {ends} within {MAX_LEGS} legs{counted}."
            return Unserved(shipment.reference, Cause.NO_PATH, reason)
        if obstacle.lack is Lack.DEPARTURE:
            is_bound = shipment.due is not None and not self._settings.allow_late
            when = "between its ready and due times" if is_bound else "after it is ready"
            reason = f"No departures connect {ends} {when}."
            return Unserved(shipment.reference, Cause.NO_DEPARTURE, reason)
        full = self._encoding.movements[obstacle.movement].departure
        local = full.departs.astimezone(self._history.places[full.row.origin].zone)
        is_weight = obstacle.measure == WEIGHT
        size, unit = (shipment.weight_kg, "kg") if is_weight else (shipment.volume_m3, "m³")
        reason = (
            f"No space for {size.normalize():,f} {unit} on {full.row.service} from "
            f"{full.row.origin} to {full.row.destination} at {local:%Y-%m-%d %H:%M}, "
            "nor on any other route."
        )
        position = self._positions[obstacle.movement]
        return Unserved(shipment.reference, Cause.NO_SPACE, reason, position)

    def _movements(self) -> tuple[UsedMovement, ...]:
        aboard = defaultdict(list)
        for shipment, route in zip(self._encoding.shipments, self._routes, strict=True):
            for leg in route:
                aboard[leg].append(shipment)
        return tuple(self._used(number, aboard[number]) for number in self._positions)

    def _used(self, number: int, aboard: list[Shipment]) -> UsedMovement:
        movement = self._encoding.movements[number]
        departure = movement.departure
        capacity = self._history.availability.capacity(movement, self._settings.risk)
        return UsedMovement(
            service=departure.row.service,
            origin=departure.row.origin,
            destination=departure.row.destination,
            scheduled=movement.scheduled,
            departs=departure.departs,
            arrives=departure.arrives,
            capacity_kg=capacity.kg,
            capacity_m3=capacity.m3,
            booked_kg=movement.booked_kg,
            booked_m3=movement.booked_m3,
            load_kg=sum((shipment.weight_kg for shipment in aboard), Decimal(0)),
            load_m3=sum((shipment.volume_m3 for shipment in aboard), Decimal(0)),
            worth_of_100_kg=float(100 * UNITS * self._solution.prices[number, WEIGHT]),
            network=departure.row.network,
        )


def _already_there(shipment: Shipment) -> Routed:
    is_late = shipment.due is not None and shipment.ready > shipment.due
    return Routed(shipment.reference, (), 0.0, 0.0, is_late, None, Verdict.UNKNOWN, "")
