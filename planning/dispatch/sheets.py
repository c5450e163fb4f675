"""Order lists and replays as spreadsheets."""

from collections.abc import Iterable
from dataclasses import astuple, fields
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from planning.network.editing import places_of
from planning.tables import doors
from planning.tables.export import Grid
from planning.tables.requests import REQUESTS
from planning.tables.times import to_clock

from .engine.replaying import Fate, Reading, Replayed
from .models import Order

# The list goes to another firm, so a new column of requests stays out unless it is named here.
ORDERED = (
    *("reference", "origin", "destination", "ready", "pickup_until", "deliver_from", "due"),
    *("weight_kg", "volume_m3", "pallets", "pickup_minutes", "delivery_minutes", "skills"),
    *("pickup_windows", "delivery_windows"),
)
DESCRIBED = ("loading_metres", "customer_reference", "service_level", "un_number", "instructions")
RULES = ("max_minutes_aboard", "goods_class", "not_with")
AT_THE_DOORS = [f"{end}_{name}" for end in ("pickup", "delivery") for name in doors.COLUMNS]


def of_orders(orders: Iterable[Order], zone: ZoneInfo) -> dict[str, Grid]:
    places = places_of()
    rows: list[list[Any]] = [
        [*ORDERED, "price", "ordered", "status", *DESCRIBED, *AT_THE_DOORS, *RULES]
    ]
    for order in orders:
        request = order.request
        row = request.to_row()
        cells = REQUESTS.cells(row, places)
        cells |= {"origin": request.origin.label, "destination": request.destination.label}
        ordered = to_clock(order.created_at.replace(microsecond=0), zone)
        rows.append([*(cells[name] for name in ORDERED), order.price, ordered, order.state])
        rows[-1] += (cells[name] for name in DESCRIBED)
        for code, is_pickup in ((row.origin, True), (row.destination, False)):
            rows[-1] += doors.door_of(row, places[code], is_pickup).cells
        rows[-1] += (cells[name] for name in RULES)
    return {"orders": rows}


def of_replay(replayed: Replayed, zone: ZoneInfo) -> dict[str, Grid]:
    def cell(value: Any) -> Any:
        if isinstance(value, bool):
            return "yes" if value else "no"
        return to_clock(value, zone) if isinstance(value, datetime) else value

    def grid(kind: Any, entries: Iterable[Any]) -> Grid:
        return [[f.name for f in fields(kind)], *([*map(cell, astuple(e))] for e in entries)]

    return {"requests": grid(Fate, replayed.fates), "course": grid(Reading, replayed.readings)}
