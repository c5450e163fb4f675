"""A position for the name of a town, an airport's code or a street address."""

import re

from . import gazetteer
from .columns import Context
from .errors import BadValue, Question, quoted
from .gazetteer import Site


def locate(name: str, context: Context, code: str = "") -> Site:
    """A `code` that comes with a name is an airport's only if the two agree."""
    site = (
        (gazetteer.find_airport(name) if not code else None)
        or _town(name, context)
        or (gazetteer.find_airport(code, name) if code else None)
        or _address(name, context)
    )
    if site is None:
        is_address = not context.geocoder and re.search(r"\d.*,|,.*\d", name)
        why = "Street addresses are not looked up here. " if is_address else ""
        raise BadValue(
            f"{quoted(name)} is no known town or airport. {why}Give latitude and longitude."
        )
    return site


def _town(name: str, context: Context) -> Site | None:
    towns = {
        f"{site.latitude:.4f},{site.longitude:.4f}": site for site in gazetteer.find_towns(name)
    }
    if len(towns) < 2:
        return next(iter(towns.values()), None)
    options = {at: f"{site}, {site.population:,} people, at {at}" for at, site in towns.items()}
    text = f"Several towns are called {quoted(name)}. Say which, or give its country or position."
    return towns[context.inquiry.require(Question(f"place.{name}", text, options))]


def _address(address: str, context: Context) -> Site | None:
    # A bare code is more likely a slip than an address, and should not leave the server.
    position = context.geocoder.find(address) if context.geocoder and " " in address else None
    if position is None:
        return None
    town = gazetteer.nearest_town(*position)
    return Site(f"its address near {town.name}", town.country, *position, town.time_zone)
