"""What a carrier charges: its customers, the bands of its rate cards, and their surcharges."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import StrEnum
from itertools import combinations, combinations_with_replacement, product
from typing import NamedTuple

from .columns import Choice, Context, Day, Number, Pairs, Tags, Text, Whole
from .errors import Fault
from .export import as_text
from .folding import key
from .postcodes import Postcodes, spans_of
from .table import EXTRAS, Table, in_order

MEASURES = ("km", "kg", "pallets", "ldm")
PER_UNIT = {"km": "km", "kg": "kg", "pallets": "pallet", "ldm": "ldm"}  # As in price_per_pallet.
STANDARD, ENDLESS = "standard", Decimal("Infinity")


def card_key(card: str) -> str:
    return "" if key(card) == STANDARD else card.casefold()


class Band(NamedTuple):
    """With no `least`, it begins where the next smaller band ends."""

    least: Decimal | None
    most: Decimal | None

    def holds(self, amount: Decimal) -> bool:
        """Between “to 100” and “from 101”, 100.4 belongs to the second."""
        is_above = self.least is None or amount >= self.least
        is_in_gap = self.least is not None and self.least % 1 == 0 and amount > self.least - 1
        return (is_above or is_in_gap) and (self.most is None or amount <= self.most)

    def overlaps(self, other: "Band") -> bool:
        """Bands that only touch do not: the lower has the amount at which they meet."""
        (a, b), (c, d) = self._ends, other._ends
        return b == d or (a < d and c < b)

    @property
    def _ends(self) -> tuple[Decimal, Decimal]:
        most = ENDLESS if self.most is None else self.most
        return most if self.least is None else self.least, most


@dataclass(frozen=True, slots=True, kw_only=True)
class RateRow:
    card: str = ""
    zone: str = ""
    origin_postcodes: str = ""
    postcodes: str = ""
    country: str = ""
    from_km: Decimal | None = None
    to_km: Decimal | None = None
    from_kg: Decimal | None = None
    to_kg: Decimal | None = None
    from_pallets: Decimal | None = None
    to_pallets: Decimal | None = None
    from_ldm: Decimal | None = None
    to_ldm: Decimal | None = None
    price: Decimal | None = None
    price_per_km: Decimal | None = None
    price_per_kg: Decimal | None = None
    price_per_pallet: Decimal | None = None
    price_per_ldm: Decimal | None = None
    minimum_price: Decimal | None = None
    kg_per_m3: Decimal | None = None
    kg_per_pallet: Decimal | None = None
    kg_per_ldm: Decimal | None = None
    valid_from: date | None = None
    valid_until: date | None = None

    @property
    def area(self) -> tuple[str, str, str]:
        return self.origin_postcodes, self.postcodes, key(self.country)

    @property
    def bands(self) -> dict[str, Band]:
        found = {m: Band(getattr(self, f"from_{m}"), getattr(self, f"to_{m}")) for m in MEASURES}
        return {measure: band for measure, band in found.items() if band != (None, None)}

    @property
    def unit_prices(self) -> dict[str, Decimal]:
        found = {measure: getattr(self, f"price_per_{PER_UNIT[measure]}") for measure in MEASURES}
        return {measure: price for measure, price in found.items() if price is not None}

    @property
    def kg_per(self) -> dict[str, Decimal]:
        found = {"m3": self.kg_per_m3, "pallets": self.kg_per_pallet, "ldm": self.kg_per_ldm}
        return {unit: kg for unit, kg in found.items() if kg is not None}

    def __str__(self) -> str:
        def said(measure: str, band: Band) -> str:
            least, most = (as_text(end and end.normalize()) for end in band)
            span = f"{least}–{most}" if least and most and least != most else least or most
            word = "up to " if not least else "from " if not most else ""
            return f"{word}{span} {measure}"

        start = self.origin_postcodes and f"from {self.origin_postcodes}"
        parts = self.card or "Standard", start, self.zone or self.postcodes, self.country
        return ", ".join(filter(None, (*parts, *(said(*each) for each in self.bands.items()))))


def overlapping(rates: Sequence[RateRow]) -> Iterator[tuple[int, int]]:
    """The pairs that would both price some order, by their indices."""
    bands = [rate.bands for rate in rates]
    alike: dict[object, dict[tuple[str, str], list[int]]] = defaultdict(lambda: defaultdict(list))
    for at, rate in enumerate(rates):
        alike[card_key(rate.card), key(rate.country), *bands[at]][rate.area[:2]].append(at)
    for areas in alike.values():
        for first, second in combinations_with_replacement(areas, 2):
            if all(map(_share_postcodes, first, second)):
                is_one = first == second
                own, other = areas[first], areas[second]
                for a, b in combinations(own, 2) if is_one else product(own, other):
                    meet = all(band.overlaps(bands[b][m]) for m, band in bands[a].items())
                    if meet and _share_days(rates[a], rates[b]):
                        yield min(a, b), max(a, b)


def _share_postcodes(first: str, second: str) -> bool:
    pairs = product(spans_of(first), spans_of(second))
    return first == second or any(a.clashes_with(b) for a, b in pairs)


def _share_days(*pair: RateRow) -> bool:
    """One with no last day ends where a later one begins."""
    earlier, later = sorted(pair, key=lambda rate: rate.valid_from or date.min)
    if earlier.valid_from == later.valid_from:
        return True
    return bool(earlier.valid_until and earlier.valid_until >= (later.valid_from or date.min))


def _in_order(context: Context, *pairs: tuple[str, str]) -> Iterator[Fault]:
    for lower, upper in pairs:
        least, most = context.values.get(lower), context.values.get(upper)
        if least is not None and most is not None and most < least:
            yield Fault(f"This is below {context.title_of(lower)}.", upper)


def _rules_of_rates(context: Context) -> Iterator[Fault]:
    bounds = ((f"from_{measure}", f"to_{measure}") for measure in MEASURES)
    yield from _in_order(context, *bounds)
    yield from in_order(context, ("valid_from", "valid_until"))
    if not context.gives("price", *(f"price_per_{unit}" for unit in PER_UNIT.values())):
        yield Fault("Give at least one price.", "price")
    is_a_name = context.gives("zone") and not context.gives("postcodes", "from_km", "to_km")
    if is_a_name and not context.gives("country", "origin_postcodes"):
        context.notes.append("A zone with no postcodes, distance or country holds everywhere.")


_CARD = Text("card", "Rate card", help="Its name, or a customer's. Blank: the standard one.")
_VALIDITY = Day("valid_from", "Valid from"), Day("valid_until", "Valid until")
_NAMES = {"km": "km", "kg": "kg", "pallets": "pallets", "ldm": "loading metres"}
_BOUNDS = tuple(
    Number(f"{end}_{measure}", f"{word} {name}", decimals=3)
    for measure, name in _NAMES.items()
    for end, word in (("from", "From"), ("to", "Up to"))
)
RATES = Table(
    "rates",
    RateRow,
    (
        _CARD,
        Text("zone", "Zone", is_id=True, help="A name, to be shown."),
        Postcodes("origin_postcodes", "Pickup postcodes", help="Blank: from anywhere."),
        Postcodes("postcodes", "Delivery postcodes", help="Such as 10-19, 281 or LS, BD1-9."),
        Text("country", "Delivery country", max_length=60, help="As your locations have it."),
        *_BOUNDS,
        Number("price", "Price", help="It and the prices per unit add up."),
        *(Number(f"price_per_{u}", f"Price per {u}", decimals=4) for u in PER_UNIT.values()),
        Number("minimum_price", "Minimum"),
        Number("kg_per_m3", "kg per m³", help="For the chargeable weight, such as 333."),
        Number("kg_per_pallet", "kg per pallet"),
        Number("kg_per_ldm", "kg per loading metre"),
        *_VALIDITY,
    ),
    rules=_rules_of_rates,
    examples=(
        ("", "North", "", "20-29", *[""] * 4, "500", *[""] * 4, "85", *[""] * 5, "333"),
        ("", "North", "", "20-29", *[""] * 4, "2500", *[""] * 6, "0.15", "", "", "85", "333"),
    ),
    identity=(
        *("card", "origin_postcodes", "postcodes", "country"),
        *(column.name for column in _BOUNDS),
        "valid_from",
    ),
    rows_may_repeat=True,  # As far as the reader goes. `overlapping` finds them, in a grid too.
    is_priced=True,
)


class Occasion(StrEnum):
    ALWAYS = "always"
    NEED = "need"
    TIMED_DELIVERY = "timed_delivery"
    WAITING = "waiting"
    FAILED_ATTEMPT = "failed_attempt"


@dataclass(frozen=True, slots=True, kw_only=True)
class SurchargeRow:
    name: str
    card: str = ""
    applies: str = ""
    skills: tuple[str, ...] = ()
    price: Decimal | None = None
    percent: Decimal | None = None
    minutes: int | None = None
    valid_from: date | None = None
    valid_until: date | None = None


def _rules_of_surcharges(context: Context) -> Iterator[Fault]:
    yield from in_order(context, ("valid_from", "valid_until"))
    applies = context.values.get("applies")
    if not context.gives("price", "percent"):
        yield Fault("Give a price or a percentage.", "price")
    if 0 < (percent := context.values.get("percent") or 0) < 1:
        # A workbook stores 8.5% as 0.085.
        context.notes.append(f"{percent} is read as {percent}%, and not as {percent * 100:.0f}%.")
    if applies == Occasion.NEED and not context.values.get("skills"):
        yield Fault("Say which need, such as “tail lift”.", "skills")
    if applies == Occasion.TIMED_DELIVERY and not context.gives("minutes"):
        yield Fault("Say how long a window may be to count as timed.", "minutes")


SURCHARGES = Table(
    "surcharges",
    SurchargeRow,
    (
        Text("name", "Name", required=True, help="Such as “Fuel”."),
        _CARD,
        Choice("applies", "Applies", required=True, choices=tuple(o.value for o in Occasion)),
        Tags("skills", "Needs", help="For “need”: what the order asks for."),
        Number("price", "Price", help="For waiting, an hour's. For a failure, each attempt's."),
        Number("percent", "Percent", most=1000, help="Of the freight, before other surcharges."),
        Whole(
            "minutes",
            "Minutes",
            most=100_000,
            help="The waiting that is free, or the longest window that is timed.",
        ),
        *_VALIDITY,
    ),
    rules=_rules_of_surcharges,
    examples=(
        ("Fuel", "", "always", "", "", "8.5", "", "2027-01-01"),
        ("Tail lift", "", "need", "tail lift", "15"),
        ("Waiting", "", "waiting", "", "40", "", "30"),
    ),
    identity=("name", "card", "valid_from"),
    is_priced=True,
)


@dataclass(frozen=True, slots=True, kw_only=True)
class CustomerRow:
    name: str
    account: str = ""
    card: str = ""
    extras: Pairs = ()


CUSTOMERS = Table(
    "customers",
    CustomerRow,
    (
        Text("name", "Name", required=True, help="As in your orders' column “customer”."),
        Text("account", "Account", max_length=60, is_id=True, help="In your accounts package."),
        Text("card", "Rate card", help="Blank: the card of this name, or else the standard one."),
        EXTRAS,
    ),
    rules=lambda context: (),
    examples=(("Example Ltd", "10041", ""),),
    is_priced=True,
)
