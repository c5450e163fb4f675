"""Public holidays, by a country's code and that of its part: "GB-SCT"."""

from collections.abc import Mapping
from datetime import date
from functools import cache

from planning.tables.regions import country_name


@cache
def choices() -> list[tuple[str, str]]:
    import holidays  # It is slow to load, and most processes never need it.

    countries = holidays.list_supported_countries(include_aliases=False)
    codes = [(country, part) for country, parts in countries.items() for part in ("", *parts)]
    named = [
        (f"{country}-{part}".rstrip("-"), f"{country_name(country)}, {part}".rstrip(", "))
        for country, part in codes
    ]
    return [("", "None"), *sorted(named, key=lambda choice: choice[1])]


def public_holidays(code: str, years: range) -> Mapping[date, str]:
    if not code:
        return {}
    import holidays

    country, _, part = code.partition("-")
    return dict(holidays.country_holidays(country, part or None, years, language="en_US"))
