"""Amendments in a dispatcher's words."""

from decimal import Decimal

from planning.carriers.errors import listed
from planning.carriers.scoping import current_carrier
from planning.formats import money

from .fleet import label_of
from .models import Amendment

Kind = Amendment.Kind
SENTENCES = {
    Kind.PLACE: "Put {references} on {vehicles}.",
    Kind.MOVE: "Moved {references} to a place on {vehicles}.",
    Kind.UNPLAN: "Unplanned {references}.",
    Kind.CANCEL: "Cancelled {references}.",
    Kind.SWAP: "Swapped {vehicles}.",
    Kind.TAKE_OUT: "Took out {vehicles}.",
    Kind.PUT_BACK: "Put back {vehicles}.",
    Kind.PROPOSED: "Accepted a proposal for {references}.",
}


def of_amendment(amendment: Amendment) -> str:
    kind, vehicles = Kind(amendment.kind), " and ".join(map(label_of, amendment.vehicles))
    if kind == Kind.PROPOSED and vehicles:
        kind = Kind.TAKE_OUT
    said = SENTENCES[kind].format(references=listed(amendment.references, 3), vehicles=vehicles)
    if not (cost := amendment.added_cost):
        return said
    return f"{said} That {of_cost(cost)}."


def of_cost(added: Decimal) -> str:
    return f"{'saves' if added < 0 else 'adds'} {money(abs(added), current_carrier().currency)}"
