"""A batch as the solver's problem."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal

import numpy as np

from planning.express.batch import Aim, Movement, Settings, Shipment
from planning.solvers.express.problem import (
    MAX_LEGS,
    NONE,
    WEIGHT,
    Floats,
    Habits,
    Integers,
    Movements,
    Problem,
    Shipments,
)
from planning.tables.errors import TableError

from .familiarity import past_of, path_factor, whole_path
from .history import History

UNITS = 1000  # To a kilogram, and to a cubic metre.
MAX_PLACE_PAIRS = 10_000_000
UNSERVED_COST = 1000.0
UNSERVED_TO_DEAREST = {Aim.HOURS: 1.01, Aim.MONEY: 10.0}


class Encoding:
    """The solver's numbers for orders and movements are their positions in the lists here."""

    def __init__(
        self, shipments: Sequence[Shipment], movements: Sequence[Movement], history: History
    ) -> None:
        self.history = history
        self.shipments = [s for s in shipments if s.origin != s.destination]
        self.already_there = len(shipments) - len(self.shipments)
        self.movements = sorted(movements, key=lambda m: m.departure.departs.timestamp())
        self._numbers = _number_places(self.shipments, self.movements, history)
        self._habits: dict[tuple[str, ...], int] = {}
        self._examples: list[Shipment] = []
        self._shipments, self._movements = self._encode_shipments(), self._encode_movements()
        self._rooms: dict[float | None, Floats] = {}

    def problem(self, settings: Settings) -> Problem:
        movements = self._movements._replace(room=self._room(settings.risk))
        if settings.aim == Aim.HOURS:
            nothing = np.zeros(len(self.movements))
            movements = movements._replace(fare=nothing, fare_per_weight=nothing)
        habits, per_hour = self._encode_habits(settings.familiarity), settings.aim == Aim.HOURS
        problem = Problem(
            len(self._numbers), movements, self._shipments, habits, float(per_hour), math.inf, 0.0
        )
        dearest = _dearest_route(problem, self._shipments.due)
        if settings.allow_late:
            penalty = dearest + 1 if settings.late_penalty is None else settings.late_penalty
            problem = problem._replace(late_penalty=float(penalty))
            dearest = _dearest_route(problem, np.inf) + penalty
        unserved_cost = max(UNSERVED_COST, UNSERVED_TO_DEAREST[settings.aim] * dearest)
        return problem._replace(unserved_cost=unserved_cost)

    def _encode_shipments(self) -> Shipments:
        shipments, free_at = self.shipments, self.history.free_at
        sizes = [math.ceil(size * UNITS) for s in shipments for size in (s.weight_kg, s.volume_m3)]
        return Shipments(
            origin=self._places(s.origin for s in shipments),
            destination=self._places(s.destination for s in shipments),
            ready=_hours(s.ready for s in shipments),
            free=_hours(
                free_at(s.origin, s.ready) if s.has_just_arrived else s.ready for s in shipments
            ),
            due=_hours(s.due for s in shipments),
            size=np.array(sizes, float).reshape(-1, 2),
            most_legs=np.array([MAX_LEGS - len(s.passed) for s in shipments], np.int64),
            habit=np.array([self._habit(s) for s in shipments], np.int64),
        )

    def _encode_movements(self) -> Movements:
        departures, free_at = [m.departure for m in self.movements], self.history.free_at
        return Movements(
            origin=self._places(d.row.origin for d in departures),
            destination=self._places(d.row.destination for d in departures),
            departs=_hours(d.departs for d in departures),
            arrives=_hours(d.arrives for d in departures),
            free=_hours(free_at(d.row.destination, d.arrives) for d in departures),
            fare=np.array([float(d.row.cost or 0) for d in departures]),
            fare_per_weight=np.array([float(d.row.cost_per_kg or 0) / UNITS for d in departures]),
            room=np.empty((0, 2)),
        )

    def _room(self, risk: float | None) -> Floats:
        if risk not in self._rooms:
            room: list[float] = []
            for movement in self.movements:
                kg, m3 = self.history.availability.capacity(movement, risk)
                room += _left(kg, movement.booked_kg), _left(m3, movement.booked_m3)
            self._rooms[risk] = np.array(room, np.float64).reshape(-1, 2)
        return self._rooms[risk]

    def _habit(self, shipment: Shipment) -> int:
        """Orders share a habit if they have come the same way and are bound for one place."""
        has_past = past_of(shipment, self.history) is not None
        key = whole_path(shipment, [shipment.destination]) if has_past else ()
        if key not in self._habits:
            self._habits[key] = len(self._examples)
            self._examples.append(shipment)
        return self._habits[key]

    def _encode_habits(self, familiarity: float) -> Habits:
        first, rows, factors, other_factors = [0], [], [], []
        for shipment in self._examples:
            past, so_far = past_of(shipment, self.history), whole_path(shipment, [])
            for path, _ in past.paths.most_common() if past else ():
                if path[: len(so_far)] == so_far and len(path) <= MAX_LEGS + 1:
                    ahead = path[len(shipment.passed) :]
                    if not self._numbers.keys() >= set(ahead):
                        continue  # Nothing goes that way now.
                    rest = [self._numbers[code] for code in ahead]
                    rows.append(rest + [NONE] * (MAX_LEGS + 1 - len(rest)))
                    factors.append(path_factor(past, path, familiarity))
            first.append(len(rows))
            other_factors.append(path_factor(past, (), familiarity))
        paths = np.array(rows, np.int64).reshape(-1, MAX_LEGS + 1)
        return Habits(np.array(first), paths, np.array(factors), np.array(other_factors))

    def _places(self, codes: Iterable[str]) -> Integers:
        return np.array([self._numbers[code] for code in codes], np.int64)


def _number_places(
    shipments: Sequence[Shipment], movements: Sequence[Movement], history: History
) -> dict[str, int]:
    """Only those in use: the search keeps a table from each of them to each destination."""
    destinations, rows = {s.destination for s in shipments}, [m.departure.row for m in movements]
    used = destinations | {s.origin for s in shipments}
    used |= {row.origin for row in rows} | {row.destination for row in rows}
    if len(used) * len(destinations) > MAX_PLACE_PAIRS:
        raise TableError.of(
            f"In a network of {len(used):,} places, one batch takes up to "
            f"{MAX_PLACE_PAIRS // len(used):,} destinations, and this has {len(destinations):,}. "
            "Plan fewer orders at a time."
        )
    return {code: at for at, code in enumerate(filter(used.__contains__, history.places.by_code))}


def _hours(moments: Iterable[datetime | None]) -> Floats:
    return np.array([moment.timestamp() if moment else math.inf for moment in moments]) / 3600


def _left(capacity: Decimal | None, booked: Decimal) -> float:
    return math.inf if capacity is None else max(0, math.floor((capacity - booked) * UNITS))


def _dearest_route(problem: Problem, deadlines: Floats | float) -> float:
    """No route that arrives by its order's deadline costs more, before any penalty."""
    movements, shipments = problem.movements, problem.shipments
    hours = np.minimum(deadlines, movements.arrives.max(initial=0)) - shipments.ready
    fare = movements.fare.max(initial=0)
    fares = fare + movements.fare_per_weight.max(initial=0) * shipments.size[:, WEIGHT]
    costs = problem.per_hour * hours + MAX_LEGS * fares
    return float((problem.habits.other_factor[shipments.habit] * costs).max(initial=0))
