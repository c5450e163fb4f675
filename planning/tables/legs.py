"""The legs of an order as orders of their own."""

from collections.abc import Container
from dataclasses import replace
from datetime import datetime
from itertools import count
from typing import Any

from .requests import REQUESTS, RequestRow

# The columns that belong to each of an order's ends, and not to its goods.
AT_ORIGIN = (
    *("ready", "pickup_until", "pickup_minutes", "pickup_windows"),
    *("pickup_contact", "pickup_phone"),
)
AT_DESTINATION = ("deliver_from", "due", "delivery_minutes", "delivery_windows", "contact", "phone")
OF_THE_WHOLE = ("revenue", "subcontract_price", "pinned_to", "notify_email")
_BLANK = RequestRow(reference="", origin="", destination="")


def leg_of(
    whole: RequestRow,
    reference: str,
    planner: str,
    start: tuple[str, datetime | None] | None = None,
    end: tuple[str, datetime | None] | None = None,
) -> RequestRow:
    """From a hub at which it is ready by then, to one at which it is due. None is its own end."""
    blank = (*OF_THE_WHOLE, *AT_ORIGIN * bool(start), *AT_DESTINATION * bool(end))
    values: dict[str, Any] = {name: getattr(_BLANK, name) for name in blank}
    values |= dict(zip(("origin", "ready"), start or (), strict=False))
    values |= dict(zip(("destination", "due"), end or (), strict=False))
    return replace(whole, reference=reference, planner=planner, **values)


def spanning(first: RequestRow, last: RequestRow) -> RequestRow:
    """From the start of one leg to the end of a later one."""
    names = ("destination", *AT_DESTINATION)
    return replace(first, **{name: getattr(last, name) for name in names})


def leg_reference(reference: str, position: int, taken: Container[str]) -> str:
    """Such as 4711/2."""
    longest: int = REQUESTS.by_name["reference"].max_length  # type: ignore[attr-defined]
    ends = (f"/{position}" + f"-{turn}" * (turn > 1) for turn in count(1))
    names = (reference[: longest - len(end)] + end for end in ends)
    return next(name for name in names if name not in taken)
