from dataclasses import dataclass
from datetime import timedelta

from .columns import Place, Whole
from .table import Table


@dataclass(frozen=True, slots=True, kw_only=True)
class HubRow:
    location: str
    transfer_minutes: int | None = None

    @property
    def transfer(self) -> timedelta:
        return timedelta(minutes=self.transfer_minutes or 0)


HUBS = Table(
    "hubs",
    HubRow,
    (
        Place("location", "Location", required=True),
        Whole(
            "transfer_minutes",
            "Transfer time (min)",
            most=7 * 24 * 60,
            help="From the freight's arrival until it can leave. Blank: none.",
        ),
    ),
    rules=lambda context: (),
    examples=(("DEPOT", "60"),),
    identity=("location",),
)
