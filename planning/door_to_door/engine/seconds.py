"""Instants as the solver counts them: whole seconds since 1970."""

import math
from datetime import UTC, datetime

import numpy as np

from planning.solvers.door_to_door.problem import Integers


def seconds_down(moment: datetime) -> int:
    return math.floor(moment.timestamp())


def seconds_up(moment: datetime) -> int:
    return math.ceil(moment.timestamp())


def all_seconds(moments: list[datetime]) -> Integers:
    return np.fromiter(map(datetime.timestamp, moments), float, len(moments)).astype(np.int64)


def instant(seconds: int) -> datetime:
    return datetime.fromtimestamp(seconds, UTC)
