"""What crosses between carriers, besides the bids and prices in mechanism/messages.py."""

from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from planning.tables.doors import Door
from planning.tables.requests import FailedAttempt


@dataclass(frozen=True, slots=True)
class Stop:
    """Where and when to load or unload. It names the nearest town, not the site."""

    town: str
    latitude: float
    longitude: float
    time_zone: str
    opens: datetime | None
    closes: datetime | None
    minutes: Decimal
    opening_hours: str = ""
    windows: str = ""
    # Stops with the same mark are at one site, and spend their minutes once if made together.
    visit: str = ""

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


@dataclass(frozen=True, slots=True)
class Lot:
    """An order as the pool shows it: no owner, reference, customer or money."""

    pickup: Stop
    delivery: Stop
    weight_kg: Decimal | None
    volume_m3: Decimal | None
    pallets: Decimal | None
    skills: tuple[str, ...]
    loading_metres: Decimal | None = None
    is_dangerous: bool = False  # That chooses its roads. Only the winner learns the UN number.


@dataclass(frozen=True, slots=True)
class Terms:
    """For the agent alone."""

    transfer_price: Decimal
    vehicles: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Consignment:
    """What a winner needs at the door, sent once the round has settled."""

    lot: int
    reference: str
    pickup_site: str
    delivery_site: str
    pickup: Door = field(default_factory=Door)
    delivery: Door = field(default_factory=Door)
    instructions: str = ""
    un_number: str = ""


@dataclass(frozen=True, slots=True)
class Milestone:
    reference: str
    picked_up_at: datetime | None
    delivered_at: datetime | None
    returned_at: datetime | None = None
    failures: tuple[FailedAttempt, ...] = ()


@dataclass(frozen=True, slots=True)
class Savings:
    """Shown to the partners only as a total."""

    km: float
    vehicles: int
