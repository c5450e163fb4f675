"""Postal addresses, and those that a carrier has placed already."""

import re
from enum import StrEnum
from typing import NamedTuple, Protocol

from .folding import fold, key

_SHORT = {
    "street": "st", "strasse": "st", "str": "st", "straat": "st", "road": "rd", "avenue": "ave",
    "av": "ave", "lane": "ln", "drive": "dr", "boulevard": "blvd", "bd": "blvd",
}  # fmt: skip
POSTCODE = (
    r"(?:[A-Z]{1,2}-)?(?:\d{4} ?[A-Z]{2}|\d{5}-\d{4}|\d\d-\d{3}|\d{3} \d\d|\d{4,6}"
    r"|[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d)"
)


class Address(NamedTuple):
    street: str = ""
    postcode: str = ""
    town: str = ""
    state: str = ""
    country: str = ""

    def __str__(self) -> str:
        parts = self.street, f"{self.postcode} {self.town}".strip(), self.state, self.country
        return ", ".join(filter(None, parts))

    def completed(self, other: "Address") -> "Address":
        return Address(*(own or theirs for own, theirs in zip(self, other, strict=True)))

    def comparable(self) -> "Address":
        """However it is spelled: "Lange Str. 2" and "LANGE STRASSE 2" give the same."""
        street = re.sub(r"(?<=\w)(strasse|straat|str)\b", " st", fold(self.street))
        words = [_SHORT.get(word, word) for word in re.findall(r"\d+[a-z]?\b|[^\W\d]+|\d+", street)]
        numbers = [word for word in words if word[0].isdigit()]
        street = " ".join([*numbers, "".join(word for word in words if word not in numbers)])
        # A spreadsheet drops a postcode's leading zero.
        postcode = key(re.sub("^[A-Z]{1,2}-", "", self.postcode)).lstrip("0")
        return Address(street.strip(), postcode, *map(key, self[2:]))


def without_postcode(text: str) -> tuple[str, str]:
    """The rest and the postcode, of "28195 Bremen" or "Leeds LS9 0PX"."""
    if match := re.fullmatch(rf"({POSTCODE})(?: (\D.*))?", text):
        return match[2] or "", match[1]
    match = re.fullmatch(rf"(.*?\D) ({POSTCODE})", text)
    return (match[1], match[2]) if match else (text, "")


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
