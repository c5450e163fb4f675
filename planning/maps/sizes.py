"""What about a vehicle and its load decides which roads it may take."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple

import msgspec


class Build(NamedTuple):
    """What vehicles up to a weight are taken to be like, since nobody states all of it."""

    most_kg: int
    height_cm: int
    width_m: float
    length_m: float
    top_kmh: int | None


HEAVIEST_KG = 1_000_000
BUILDS = (
    Build(3_500, 200, 1.9, 4.8, None),
    Build(7_500, 330, 2.4, 8.0, 80),
    Build(26_000, 380, 2.55, 10.0, 80),
    Build(HEAVIEST_KG, 400, 2.55, 16.5, 80),
)
UNSTATED_KG, TALLEST_CM = 2_000, 1_000
WEIGHT_TAGS = ("maxweight", "maxweightrating")
HEIGHT_TAGS = ("maxheight",)
_NUMBER = re.compile(r"\d+\.?\d*")


class Size(NamedTuple):
    kg: int = UNSTATED_KG
    height_cm: int = BUILDS[0].height_cm
    is_dangerous: bool = False

    @classmethod
    def of(cls, gross_kg: Decimal | None, height_m: Decimal | None) -> "Size":
        kg = min(HEAVIEST_KG, math.ceil(gross_kg or UNSTATED_KG))
        return cls(kg, math.ceil(100 * height_m) if height_m else cls(kg).build.height_cm)

    @classmethod
    def named(cls, name: str) -> "Size":
        kg, height_cm = map(int, re.findall(r"\d+", name))
        return cls(kg, height_cm, name.endswith("dangerous"))

    @property
    def name(self) -> str:
        return f"{self.kg}kg-{self.height_cm}cm{'-dangerous' * self.is_dangerous}"

    @property
    def build(self) -> Build:
        return next(build for build in BUILDS if self.kg <= build.most_kg)

    def covers(self, other: "Size") -> bool:
        """Whether the other may take all roads that this one may."""
        return all(own >= theirs for own, theirs in zip(self, other, strict=True))


CAR = Size()


class Limits(msgspec.Struct):
    """Those that a map's signs state. Vehicles between the same two signs share their roads."""

    kg: set[int] = set()
    height_cm: set[int] = set()
    bans_dangerous_goods: bool = False

    def note(self, tags: Mapping[str, str]) -> None:
        """It reads numbers as OSRM's profiles do."""
        for tag, text in tags.items():
            number = _NUMBER.search(text.replace(",", "."))
            if tag.startswith("hazmat") and text != "yes" and text != "designated":
                self.bans_dangerous_goods = True
            elif number and tag.startswith(WEIGHT_TAGS):
                unit = 0.45359237 if "lbs" in text else 1 if "kg" in text else 1000
                self.kg.add(math.floor(float(number[0]) * unit + 1e-6))
            elif number and tag.startswith(HEIGHT_TAGS):
                inches = re.search(r"'\D*(\d*)", text)
                cm = (
                    2.54 * (12 * float(number[0]) + int(inches[1] or 0))
                    if inches
                    else 100 * float(number[0])
                )
                self.height_cm.add(math.floor(cm + 1e-6))

    def rounded(self, size: Size) -> Size:
        """The largest size that passes the same signs."""
        kg = _next_up(size.kg, {*self.kg, *(build.most_kg for build in BUILDS)})
        # OSRM takes a sign that names no height for 4.5 m.
        height_cm = _next_up(min(size.height_cm, TALLEST_CM), {*self.height_cm, 450, TALLEST_CM})
        return Size(kg, height_cm, size.is_dangerous and self.bans_dangerous_goods)


def _next_up(value: int, steps: set[int]) -> int:
    return min(step for step in steps if step >= value)
