"""The public benchmark formats of Li & Lim and of Sartori & Buriol, and answers to them."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from planning.solvers.routing.checker import CheckedPlan, TimedRoute
from planning.solvers.routing.plan import Action, Visit
from planning.solvers.routing.problem import Problem, Request, Stop, Travel, VehicleType
from planning.solvers.routing.reasons import Cause, why_left_out


class InstanceError(ValueError):
    """A file is no valid instance. The message says where and why."""


@dataclass(frozen=True, slots=True)
class Instance:
    """A problem whose places are the file's node numbers."""

    problem: Problem

    def node(self, visit: Visit) -> int:
        pickup, delivery = self.problem.requests[visit.request].stops
        return (pickup if visit.action == Action.PICKUP else delivery).place


@dataclass(frozen=True, slots=True)
class _Row:
    path: Path
    number: int
    cells: list[str]

    def refuse(self, column: int, complaint: str) -> NoReturn:
        raise InstanceError(f"{self.path}, row {self.number}, column {column}: {complaint}")

    def require_width(self, width: int) -> None:
        if (found := len(self.cells)) != width:
            self.refuse(min(found, width) + 1, f"expected {width} values, found {found}")

    def real(self, column: int, least: float = -math.inf) -> float:
        cell = self.cells[column - 1]
        try:
            value = float(cell)
        except ValueError:
            value = math.nan
        if not abs(value) < 1e15:
            self.refuse(column, f"{cell!r} is not a usable number")
        if value < least:
            self.refuse(column, f"{cell} is less than {least:g}")
        return value

    def whole(self, column: int, least: float = -math.inf) -> int:
        value = self.real(column, least)
        if not value.is_integer():
            self.refuse(column, f"{self.cells[column - 1]} is not a whole number")
        return int(value)


class _Node(NamedTuple):
    row: _Row
    position: tuple[float, float]
    load: int
    stop: Stop
    pickup: int
    delivery: int


_NUMBER, _X, _Y, _LOAD, _EARLIEST, _LATEST, _SERVICE, _PICKUP, _DELIVERY = range(1, 10)


def read_instance(path: Path) -> Instance:
    """Read either format, telling them apart by the first line."""
    try:
        lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    except OSError as error:
        raise InstanceError(f"{path}: {error.strerror}") from error
    rows = [_Row(path, number, line.split()) for number, line in enumerate(lines, 1)]
    rows = [row for row in rows if row.cells]
    if not rows:
        _Row(path, 1, []).refuse(1, "the file is empty")
    return _read_sartori(rows) if rows[0].cells[0].endswith(":") else _read_li_lim(rows)


def _read_li_lim(rows: list[_Row]) -> Instance:
    header = rows[0]
    header.require_width(3)
    vehicles, capacity = header.whole(1, least=0), header.whole(2, least=0)
    nodes = _read_nodes(header, rows[1:])
    x, y = np.array([node.position for node in nodes]).T
    return _instance(nodes, np.hypot(x[:, None] - x, y[:, None] - y), vehicles, capacity)


def _read_sartori(rows: list[_Row]) -> Instance:
    capacity, first, edges = (_find(rows, word) for word in ("CAPACITY:", "NODES", "EDGES"))
    rows[capacity].require_width(2)
    nodes = _read_nodes(rows[first], rows[first + 1 : edges])
    matrix = [row for row in rows[edges + 1 :] if row.cells != ["EOF"]]
    if len(matrix) != len(nodes):
        rows[edges].refuse(1, f"expected {len(nodes)} rows of travel times, found {len(matrix)}")
    minutes = np.empty((len(nodes),) * 2)
    for origin, row in enumerate(matrix):
        row.require_width(len(nodes))
        minutes[origin] = [row.real(column + 1, least=0) for column in range(len(nodes))]
    return _instance(nodes, minutes, len(nodes), rows[capacity].whole(2, least=0))


def _find(rows: list[_Row], word: str) -> int:
    for index, row in enumerate(rows):
        if row.cells[0] == word:
            return index
    rows[-1].refuse(1, f"the file ends with no {word} line")


def _read_nodes(heading: _Row, rows: list[_Row]) -> list[_Node]:
    if not rows:
        heading.refuse(1, "no nodes follow")
    nodes = [_read_node(row, number) for number, row in enumerate(rows)]
    for number in range(1, len(nodes)):
        _check_partner(nodes, number)
    return nodes


def _read_node(row: _Row, number: int) -> _Node:
    row.require_width(_DELIVERY)
    if row.whole(_NUMBER) != number:
        row.refuse(_NUMBER, f"expected node {number}")
    earliest = row.real(_EARLIEST)
    stop = Stop(number, earliest, row.real(_LATEST, least=earliest), row.real(_SERVICE, least=0))
    pickup, delivery = row.whole(_PICKUP, least=0), row.whole(_DELIVERY, least=0)
    return _Node(row, (row.real(_X), row.real(_Y)), row.whole(_LOAD), stop, pickup, delivery)


def _check_partner(nodes: list[_Node], number: int) -> None:
    node = nodes[number]
    if bool(node.pickup) == bool(node.delivery):
        node.row.refuse(_PICKUP, "a node must name either its pickup or its delivery")
    column, other = (_PICKUP, node.pickup) if node.pickup else (_DELIVERY, node.delivery)
    if other >= len(nodes):
        node.row.refuse(column, f"there is no node {other}")
    partner = nodes[other]
    if number != (partner.delivery if node.pickup else partner.pickup):
        node.row.refuse(column, f"node {other} does not name node {number} in return")
    if node.delivery and node.load < 0:
        node.row.refuse(_LOAD, "a pickup's load must not be negative")
    if node.pickup and node.load != -partner.load:
        node.row.refuse(_LOAD, f"expected {-partner.load}, to unload what node {other} loads")


def _instance(
    nodes: list[_Node], matrix: NDArray[np.float64], vehicles: int, capacity: int
) -> Instance:
    depot, *others = nodes
    requests = [Request(n.stop, nodes[n.delivery].stop, (n.load,)) for n in others if n.delivery]
    fleet = VehicleType(vehicles, 0, 0, depot.stop.earliest, depot.stop.latest, (capacity,))
    return Instance(Problem(Travel(matrix, matrix), tuple(requests), (fleet,)))


def answer(instance: Instance, checked: CheckedPlan) -> dict[str, Any]:
    """The plan in the shape of VROOM's answer. A request left out is listed by both its nodes."""
    unassigned = [
        {"id": instance.node(Visit(request, action)), "reason": _reason(instance, request)}
        for request in checked.unserved
        for action in Action
    ]
    routes = [
        {"vehicle": number, "cost": route.cost, "steps": _steps(instance, route)}
        for number, route in enumerate(checked.routes, 1)
    ]
    summary = {"cost": checked.cost, "routes": len(routes), "unassigned": len(unassigned)}
    return {"summary": summary, "routes": routes, "unassigned": unassigned}


def _steps(instance: Instance, route: TimedRoute) -> list[dict[str, Any]]:
    stops = [
        {"type": stop.visit.action.value, "id": instance.node(stop.visit), "arrival": stop.arrival}
        for stop in route.visits
    ]
    return [
        {"type": "start", "arrival": route.departure},
        *stops,
        {"type": "end", "arrival": route.end},
    ]


def _reason(instance: Instance, request: int) -> str:
    """These formats know no skills and no missing roads."""
    reason = why_left_out(instance.problem, request)
    match reason.cause:
        case Cause.NO_VEHICLE:
            return "there is no vehicle"
        case Cause.CAPACITY:
            (load,) = instance.problem.requests[request].load
            return f"a load of {load} is more than a vehicle carries ({reason.capacity})"
        case Cause.WINDOW:
            return f"the {reason.action} is due by {reason.limit:g} but takes until {reason.time:g}"
        case Cause.SHIFT:
            return f"a vehicle is due back by {reason.limit:g} but takes until {reason.time:g}"
    return "it fits an empty vehicle, but all are busy with other requests"
