"""The exchange's messages as rows, with lots and vehicle types counted from 1 as on its pages."""

from typing import Any

from planning.carriers.disclosures import ROWS_OF, Row

from .border import Kind


def _bid(bid: Row) -> Row:
    kind = bid["vehicle_type"]
    return {
        "lots": sorted(index + 1 for index in bid["requests"]),
        "price": round(float(bid["price"]), 2),
        "vehicle type": "a subcontractor" if kind is None else kind + 1,
        "vehicles": None if kind is None else bid["vehicles"],
    }


def _trading(answers: list[Any]) -> list[Row]:
    return [
        {"answer": number, **_bid(bid)}
        for number, answer in enumerate(answers, 1)
        for bid in ([*answer["plan"], *answer["others"]] if isinstance(answer, dict) else answer)
        if bid
    ]


def register() -> None:
    ROWS_OF[Kind.BIDS] = lambda bids: list(map(_bid, bids))
    ROWS_OF[Kind.TRADING] = _trading
    ROWS_OF[Kind.CONSIGNMENTS] = lambda sent: [each | {"lot": each["lot"] + 1} for each in sent]
