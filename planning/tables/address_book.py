"""What a map answers when it is asked for a street address."""

from enum import StrEnum
from typing import NamedTuple, Protocol

from .addresses import Address


class Exactness(StrEnum):
    HOUSE = "house"
    NEIGHBOUR = "neighbour"
    STREET = "street"

    @property
    def label(self) -> str:
        return _LABELS[self]


_LABELS = {
    Exactness.HOUSE: "the very house",
    Exactness.NEIGHBOUR: "a house nearby",
    Exactness.STREET: "the middle of the street",
}


class Match(NamedTuple):
    address: Address  # As the map has it.
    latitude: float
    longitude: float
    exactness: Exactness
    wanted: str  # Its street, with the house number that was asked for.
    is_sure: bool = False  # Nothing else can be meant.

    def __str__(self) -> str:
        return f"{self.address} ({self.exactness.label})"


class AddressBook(Protocol):
    def find(self, address: Address) -> list[Match]:
        """The likeliest first. One that is sure comes alone."""
