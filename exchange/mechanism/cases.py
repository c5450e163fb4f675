"""Case files: a coalition made of Li & Lim instances, each moved to a region of its own."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import msgspec
import numpy as np
from numpy.typing import NDArray

from planning.routes.instances import InstanceError, read_instance
from planning.solvers.routing.checker import stop_of
from planning.solvers.routing.plan import Visit
from planning.solvers.routing.problem import Problem, Request, Travel

from .carrier import Carrier

Coordinate = Annotated[float, msgspec.Meta(gt=-1e15, lt=1e15)]


class CaseError(ValueError):
    """A file is no valid case. The message says where and why."""


class _Member(msgspec.Struct):
    name: Annotated[str, msgspec.Meta(min_length=1)]
    instance: str
    shift: tuple[Coordinate, Coordinate]
    vehicles: Annotated[int, msgspec.Meta(ge=0, le=1_000_000)]


class _Coalition(msgspec.Struct):
    carriers: Annotated[list[_Member], msgspec.Meta(min_length=1)]


@dataclass(frozen=True, slots=True)
class Case:
    carriers: tuple[Carrier, ...]
    nodes: tuple[tuple[str, int], ...]  # For each place, its owner and its number in that file.

    def node(self, visit: Visit) -> tuple[str, int]:
        return self.nodes[stop_of(self.carriers[0].problem, visit).place]


def read_case(path: Path) -> Case:
    nodes: list[tuple[str, int]] = []
    pool: list[Request] = []
    positions, parts = [], []
    for member in _read_members(path):
        problem, points = _read_li_lim(path.parent / member.instance)
        depot, own = len(nodes), range(len(pool), len(pool) + len(problem.requests))
        fleet = replace(problem.vehicle_types[0], count=member.vehicles, start=depot, end=depot)
        parts.append((member.name, fleet, tuple(own)))
        pool += (_renumbered(request, depot) for request in problem.requests)
        nodes += ((member.name, number) for number in range(len(points)))
        positions.append(points + member.shift)
    x, y = np.concatenate(positions).T
    distances = np.hypot(x[:, None] - x, y[:, None] - y)
    travel = Travel(distances, distances)
    carriers = (
        Carrier(name, Problem(travel, tuple(pool), (fleet,)), own) for name, fleet, own in parts
    )
    return Case(tuple(carriers), tuple(nodes))


def _read_members(path: Path) -> list[_Member]:
    try:
        text = path.read_text(encoding="utf-8-sig", errors="replace")
        members = msgspec.json.decode(text, type=_Coalition).carriers
    except OSError as error:
        raise CaseError(f"{path}: {error.strerror}") from error
    except msgspec.DecodeError as error:
        raise CaseError(f"{path}: {error}") from error
    names = [member.name for member in members]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise CaseError(f"{path}: more than one carrier is named {repeated[0]!r}")
    return members


def _read_li_lim(path: Path) -> tuple[Problem, NDArray[np.float64]]:
    """The instance, and the coordinates of its nodes."""
    try:
        problem = read_instance(path).problem
    except ValueError as error:
        raise CaseError(
            error if isinstance(error, InstanceError) else f"{path}: {error}"
        ) from error
    lines = path.read_text(encoding="utf-8-sig", errors="replace").splitlines()
    header, *rows = (line.split() for line in lines if line.strip())
    if header[0].endswith(":"):
        raise CaseError(f"{path}: only Li & Lim instances can be moved and joined")
    return problem, np.array([[float(cell) for cell in row[1:3]] for row in rows])


def _renumbered(request: Request, first_place: int) -> Request:
    pickup, delivery = (replace(stop, place=first_place + stop.place) for stop in request.stops)
    return replace(request, pickup=pickup, delivery=delivery)
