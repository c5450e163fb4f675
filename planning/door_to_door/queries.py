"""What the door-to-door planner is asked, and what crosses between partners. No Django."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple


@dataclass(frozen=True, slots=True)
class Policy:
    """How a place chooses: by the paper's rule if `alpha` is set, else by what lateness costs."""

    late_cost: float = 0.0
    cost_per_hour_late: float = 0.0
    alpha: float | None = None


@dataclass(frozen=True, slots=True)
class Query:
    """Places are the carrier's own codes. A partner may know neither origin nor destination."""

    origin: str | None
    destination: str | None
    ready: datetime  # It may leave the origin from then on.
    due: datetime
    weight_kg: float = 0.0


class ProfilePoint(NamedTuple):
    """What freight that is ready to leave by `until` can expect, through to its destination."""

    until: datetime
    price: float
    on_time: float
    co2_kg: float


# In order of time. After its last point the partner has nothing to offer.
Profile = tuple[ProfilePoint, ...]


@dataclass(frozen=True, slots=True)
class PartnerProfile:
    partner: str
    place: str
    profile: Profile
