"""Units, as multiples of the one that a column is in."""

import re
import unicodedata
from decimal import Decimal

from planning.tables.columns import Column, Degrees, Number
from planning.tables.folding import fold

Units = dict[str, Decimal]
_BRACKETS = re.compile(r"[(\[{<«【]([^(\[{<«【]*?)[)\]}>»】]")
_NO_UNITS = ("gross", "brutto", "brut", "total", "approx", "ca", "max", "optional")
_WORDS_TOO = ("to", "st", "s", "m", "l", "g", "min")


def _units(**sizes: tuple[str, str]) -> Units:
    """By short name: the size, and other spellings."""
    return {
        word: Decimal(size)
        for name, (size, words) in sizes.items()
        for word in (name, *words.split())
    }


WEIGHT = _units(
    kg=("1", "kgs kilo kilos kilogram kilograms kilogramm"),
    t=("1000", "to tonne tonnes tonnen ton tons mt"),
    g=("0.001", "gram grams gramm"),
    lb=("0.45359237", "lbs pound pounds"),
)
VOLUME = _units(
    m3=("1", "cbm"),
    l=("0.001", "litre litres liter liters dm3"),
    ft3=("0.028316846592", "cuft cft"),
)
TIME = _units(
    min=("1", "mins minute minutes minuten"),
    h=("60", "hr hrs hour hours std stunde stunden uur heure heures"),
    s=(str(Decimal(1) / 60), "sec secs second seconds sek sekunden"),
)
LENGTH = _units(
    km=("1", "kilometre kilometres kilometer"),
    mi=("1.609344", "mile miles"),
    m=("0.001", "metre metres meter meters"),
)
METRES = _units(
    m=("1", "ldm lm metre metres meter meters"),
    cm=("0.01", ""),
    mm=("0.001", ""),
    ft=("0.3048", "feet"),
)
COUNT = _units(pallets=("1", "pallet pal plt paletten palettes pcs stk st"))
SHARE = {"": Decimal(1), "%": Decimal("0.01")}
CURRENCIES = {"€": "eur", "$": "usd", "£": "gbp", "euro": "eur", "zl": "pln", "kr": "kr"} | {
    code: code for code in ("eur", "usd", "gbp", "chf", "pln", "czk", "dkk", "sek", "nok", "huf")
}
MONEY = dict.fromkeys(CURRENCIES, Decimal(1))
ALL = {*WEIGHT, *VOLUME, *TIME, *LENGTH, *METRES, *COUNT, *MONEY, "%"}


def units_of(column: Column) -> Units:
    """By the column's name. A rate, such as cost_per_km, takes a currency and no other unit."""
    words = column.name.split("_")
    if not isinstance(column, Number) or isinstance(column, Degrees):
        return {}
    if {"cost", "price", "revenue"} & set(words):
        return MONEY
    kinds = {"kg": WEIGHT, "m3": VOLUME, "minutes": TIME, "km": LENGTH, "pallets": COUNT}
    kinds["percent"] = {"%": Decimal(1)}
    return (kinds | {"probability": SHARE, "metres": METRES, "ldm": METRES, "m": METRES}).get(
        words[-1], {}
    )


def per(text: str, column: Column) -> Decimal:
    """What a rate has to be divided by: 1.609 for "Cost per mile" as a cost per km."""
    sizes = {"km": LENGTH, "kg": WEIGHT, "hour": {word: size / 60 for word, size in TIME.items()}}
    known = sizes.get(column.name.partition("_per_")[2], {})
    found = re.findall(
        r"(?:/ ?|\b(?:per|pro|je|par) )(\d+ ?)?([a-z]+)", " ".join(_spaced(text).split())
    )
    stated = (int(count or 1) * known[unit] for count, unit in found if unit in known)
    return next(stated, None) or Decimal(1)


def bracketed(title: str) -> tuple[str, list[str]]:
    """The title without what it has in brackets of any kind, and each of those as a unit."""
    title = unicodedata.normalize("NFKC", title)
    return _BRACKETS.sub(" ", title), [
        unit for unit in map(as_unit, _BRACKETS.findall(title)) if unit not in _NO_UNITS
    ]


def in_title(title: str, known: Units) -> str:
    """For a column of these units. In brackets it may be one that is not known."""
    rest, inside = bracketed(title)
    words = re.findall(r"[a-z]+3?|[%€$£]", _spaced(rest))
    # A short word is a unit only at the end: "Time to load" is not in tonnes.
    words = [word for word in words if word not in _WORDS_TOO or (word == words[-1] and words[1:])]
    return next(
        (unit for unit in (*inside, *words[::-1]) if unit in known), inside[-1] if inside else ""
    )


def _spaced(title: str) -> str:
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", title))


def short_names(units: Units) -> list[str]:
    """One for each size, to choose from."""
    by_size = {size: word for word, size in reversed(units.items())}
    return (
        [word for word in units if word and word == by_size[units[word]]]
        if len(by_size) > 1
        else []
    )


def as_unit(text: str) -> str:
    return "".join(fold(text).strip().removeprefix("in ").split()).strip(".").replace("^", "")
