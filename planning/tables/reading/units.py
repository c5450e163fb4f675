"""Units, as multiples of the one that a column is in."""

from decimal import Decimal

from planning.tables.columns import Column, Degrees, Number
from planning.tables.places import fold

Units = dict[str, Decimal]


def _units(**sizes: tuple[str, str]) -> Units:
    """By short name: the size, and other spellings."""
    return {
        word: Decimal(size)
        for name, (size, words) in sizes.items()
        for word in (name, *words.split())
    }


WEIGHT = _units(
    kg=("1", "kgs kilo kilos kilogram kilograms kilogramm"),
    t=("1000", "to tonne tonnes tonnen ton mt"),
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
    m=("0.001", "metres meter"),
)
COUNT = _units(pallets=("1", "pallet pal plt paletten palettes pcs stk st"))
SHARE = {"": Decimal(1), "%": Decimal("0.01")}
CURRENCIES = {"€": "eur", "$": "usd", "£": "gbp", "euro": "eur", "zl": "pln", "kr": "kr"} | {
    code: code for code in ("eur", "usd", "gbp", "chf", "pln", "czk", "dkk", "sek", "nok", "huf")
}
MONEY = dict.fromkeys(CURRENCIES, Decimal(1))
ALL = {*WEIGHT, *VOLUME, *TIME, *LENGTH, *COUNT, *MONEY, "%"}


def units_of(column: Column) -> Units:
    """By the column's name. A rate, such as cost_per_km, takes a currency and no other unit."""
    words = column.name.split("_")
    if not isinstance(column, Number) or isinstance(column, Degrees):
        return {}
    if {"cost", "price", "revenue"} & set(words):
        return MONEY
    kinds = {"kg": WEIGHT, "m3": VOLUME, "minutes": TIME, "km": LENGTH, "pallets": COUNT}
    return (kinds | {"probability": SHARE}).get(words[-1], {})


def short_names(units: Units) -> list[str]:
    """One for each size, to choose from."""
    by_size = {size: word for word, size in reversed(units.items())}
    return (
        [word for word in units if word and word == by_size[units[word]]]
        if len(by_size) > 1
        else []
    )


def as_unit(text: str) -> str:
    return "".join(fold(text).removeprefix("in ").split()).strip(".").replace("^", "")
