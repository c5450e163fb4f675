from dataclasses import dataclass

from exchange.wire import Lot

from .desk import Desk


@dataclass(frozen=True, slots=True)
class PoolEntry:
    number: int  # From 1.
    lot: Lot
    guide_price: float | None
    own_reference: str | None
    is_open: bool = True  # To this carrier's bids.


def pool_entries(desk: Desk) -> list[PoolEntry]:
    step, barred = desk.round.price_steps.last(), set(desk.seat.barred)
    prices = step.published if step else None
    # The seat has no lots until the pool opens.
    own = dict(
        zip(desk.seat.lots, (row.reference for row in desk.offer.workload.requests), strict=False)
    )
    return [
        PoolEntry(
            index + 1,
            lot,
            round(prices.values[index], 2) if prices else None,
            own.get(index),
            index not in barred,
        )
        for index, lot in enumerate(desk.round.lots)
    ]
