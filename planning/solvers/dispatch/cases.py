"""Scenario files: calls at points of a plane, where distance is also time and cost."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import msgspec
import numpy as np

from planning.solvers.routing.problem import (
    LatePenalty,
    Problem,
    Request,
    Stop,
    Travel,
    VehicleType,
)

from .problem import Policy
from .scenario import Replay, Scenario

LARGEST = 1e12
Coordinate = Annotated[float, msgspec.Meta(ge=-LARGEST, le=LARGEST)]
Amount = Annotated[float, msgspec.Meta(ge=0, le=LARGEST)]
Span = Annotated[float, msgspec.Meta(gt=0, le=LARGEST)]


class CaseError(ValueError):
    """A file is no valid scenario. The message says where and why."""


class _Call(msgspec.Struct):
    id: int | str
    at: tuple[Coordinate, Coordinate]
    released: Amount
    earliest: Amount
    latest: Amount
    service: Amount
    fare: Amount

    def __post_init__(self) -> None:
        if self.latest < self.earliest:
            raise ValueError("`latest` is before `earliest`")


class _File(msgspec.Struct):
    depot: tuple[Coordinate, Coordinate]
    vehicles: Annotated[int, msgspec.Meta(ge=0, le=1_000_000)]
    tariff_level: Amount
    target: Annotated[float, msgspec.Meta(ge=0, le=1)]
    window: Span
    penalty_cap: Amount
    penalty_cap_after: Span
    requests: list[_Call]


@dataclass(frozen=True, slots=True)
class Case:
    scenario: Scenario
    policy: Policy
    ids: tuple[int | str, ...]

    def answer(self, replay: Replay) -> dict[str, Any]:
        requests = [
            {"id": name, "vehicle": None}
            if done.vehicle is None
            else {"id": name, "vehicle": done.vehicle + 1, "start": done.starts[0]}
            for name, done in zip(self.ids, replay.fulfilments, strict=True)
        ]
        return {
            "costs": {name: round(cost, 4) for name, cost in replay.costs._asdict().items()},
            "punctuality": [
                [sample.at, round(sample.punctuality, 4)]
                for sample in replay.samples
                if sample.punctuality is not None
            ],
            "factor": [[sample.at, round(sample.factor, 4)] for sample in replay.samples],
            "requests": requests,
        }


def read_case(path: Path) -> Case:
    file = _decode(path)
    points = dict.fromkeys([file.depot, *(call.at for call in file.requests)])
    place = {point: number for number, point in enumerate(points)}
    x, y = np.array(list(points)).T
    distance = np.hypot(x[:, None] - x, y[:, None] - y)
    penalty = LatePenalty(file.penalty_cap, file.penalty_cap_after)
    requests = tuple(
        Request(
            None,
            Stop(place[call.at], call.earliest, call.latest, call.service, penalty),
            subcontract_price=call.fare,
        )
        for call in file.requests
    )
    problem = Problem(Travel(distance, distance), requests, (VehicleType(file.vehicles, 0, 0),))
    return Case(
        Scenario(problem, tuple(call.released for call in file.requests)),
        Policy(window=file.window, target=file.target, tariff_level=file.tariff_level),
        tuple(call.id for call in file.requests),
    )


def _decode(path: Path) -> _File:
    try:
        text = path.read_text(encoding="utf-8-sig", errors="replace")
        file = msgspec.json.decode(text, type=_File)
    except OSError as error:
        raise CaseError(f"{path}: {error.strerror}") from error
    except msgspec.DecodeError as error:
        raise CaseError(f"{path}: {error}") from error
    for name, times in Counter(call.id for call in file.requests).items():
        if times > 1:
            raise CaseError(f"{path}: more than one request has the id {name!r}")
    return file
