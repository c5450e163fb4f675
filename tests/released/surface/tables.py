"""The columns of each table that can be imported."""

from exchange.carrier.bid_table import BIDS
from planning.records.kinds import KINDS
from planning.routes.by_hand.table import STOPS

from .facts import REQUIRED, one_of


def facts():
    for table in (*(kind.model.table for kind in KINDS), BIDS, STOPS):
        yield table.name, [f"key {table.key}"]
        for column in table.columns:
            choices = one_of(getattr(column, "choices", ()))
            yield f"{table.name} > {column.name}", [column.required and REQUIRED, *choices]
