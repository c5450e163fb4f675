"""Small networks, written down or drawn at random. Times are hours from a Monday's midnight."""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import pairwise

from planning.express.batch import Movement, Settings, Shipment
from planning.express.engine.history import History, learn
from planning.express.engine.planning import plan_batch
from planning.express.results import ExpressPlan
from planning.solvers.control import StoppingRule
from planning.tables.departures import Departure
from planning.tables.express_history import PastLegRow, PastLoadRow
from planning.tables.places import LocationRow, Places
from planning.tables.timetable import ServiceRow

MONDAY = datetime(2027, 1, 11, tzinfo=UTC)
PLACES = Places(
    LocationRow(code=code, latitude=0, longitude=0, time_zone="UTC", handling_minutes=Decimal(60))
    for code in "ABCDEFGH"
)


def at(hours: float) -> datetime:
    return MONDAY + timedelta(hours=hours)


def exact(number: float | None) -> Decimal | None:
    return None if number is None else Decimal(str(number))


def movement(lane, departs, arrives, kg=None, m3=None, cost=None, per_kg=None, **state) -> Movement:
    row = ServiceRow(
        service=f"{lane}{departs:g}",
        origin=lane[0],
        destination=lane[1],
        departure=at(departs),
        arrival=at(arrives),
        capacity_kg=exact(kg),
        capacity_m3=exact(m3),
        cost=exact(cost),
        cost_per_kg=exact(per_kg),
    )
    amounts = {name: exact(amount) for name, amount in state.items()}
    return Movement(Departure(row, at(departs), at(arrives), None), at(departs), **amounts)


def shipment(name, ends, kg=0, ready=0, due=None, m3=0, **state) -> Shipment:
    times = at(ready), None if due is None else at(due)
    return Shipment(name, *ends, *times, exact(kg), exact(m3), **state)


def journey(name, path, start=0, stay=1, ready=None) -> list[PastLegRow]:
    """Last week, with an hour on each leg and `stay` hours between them."""
    return [
        PastLegRow(
            reference=name,
            origin=origin,
            destination=destination,
            departure=at(start - 168 + leg * (1 + stay)),
            arrival=at(start - 168 + leg * (1 + stay) + 1),
            ready=None if ready is None or leg else at(ready - 168),
        )
        for leg, (origin, destination) in enumerate(pairwise(path))
    ]


def past_loads(lane, departs, factors, vehicle_type="") -> list[PastLoadRow]:
    return [
        PastLoadRow(
            service=lane,
            origin=lane[0],
            destination=lane[1],
            departure=at(departs - 24 * day),
            local_kg=exact(factor) * 1000,
            total_kg=Decimal(1000),
            vehicle_type=vehicle_type,
        )
        for day, factor in enumerate(factors, 1)
    ]


@dataclass
class World:
    shipments: Sequence[Shipment]
    movements: Sequence[Movement]
    legs: Sequence[PastLegRow] = ()
    loads: Sequence[PastLoadRow] = ()
    history: History = field(init=False)

    def __post_init__(self) -> None:
        self.history = learn(self.legs, self.loads, PLACES)

    def plan(self, stop=None, seed=0, threads=1, on_progress=None, **settings) -> ExpressPlan:
        batch = self.shipments, self.movements, PLACES, self.history, Settings(**settings)
        stop = stop or StoppingRule(iterations=500)
        return plan_batch(*batch, stop, seed=seed, threads=threads, on_progress=on_progress)


def services(plan: ExpressPlan) -> dict[str, list[str]]:
    return {r.reference: [plan.movements[leg].service for leg in r.legs] for r in plan.routed}


def random_world(seed: int, shipments: int = 6, movements: int = 18, places: str = "ABCD") -> World:
    """Room is short, some orders are under way, and processing times vary by the hour."""
    draw = random.Random(seed)

    def lane() -> str:
        ends = draw.sample(places, 2)
        return "".join(sorted(ends) if draw.random() < 0.85 else ends)

    timetable = []
    for quarter in draw.sample(range(max(96, 2 * movements)), movements):
        departs = quarter * 24 / max(96, 2 * movements)
        room = draw.choice([None, *range(50, 130, 10)]), draw.choice([None, 3, 5])
        fares = draw.randint(0, 30), draw.choice([None, 0.1, 0.5])
        booked = draw.choice([0, 0, 0, 20, 200])
        arrives = departs + draw.randint(1, 3)
        timetable.append(movement(lane(), departs, arrives, *room, *fares, booked_kg=booked))
    batch = []
    for number in range(shipments):
        ends, ready = lane(), draw.randint(0, 6)
        passed = (draw.choice([code for code in places if code not in ends]),)
        state = {"passed": passed * draw.choice([1, 5]), "has_just_arrived": True}
        sizes = {"kg": draw.randint(0, 70), "m3": draw.choice([0, 1, 2.5])}
        due = draw.choice([None, ready + 10, ready + 16])
        state = state if draw.random() < 0.2 else {}
        batch.append(shipment(f"S{number}", ends, ready=ready, due=due, **sizes, **state))
    legs = []
    for number in range(14):
        path = sorted(draw.sample(places, draw.randint(2, 4)))
        legs += journey(f"P{number}", path, draw.randint(0, 20), draw.choice([0.5, 1, 5]))
    factors = [[draw.randint(50, 100) / 100 for _ in range(3)] for _ in range(4)]
    loads = [load for own in factors for load in past_loads(lane(), 6, own)]
    return World(batch, timetable, legs, loads)
