"""A position for a street address, the name of a town or an airport's code."""

import re
from dataclasses import replace

from . import gazetteer, towns
from .addresses import Address, Exactness, Match
from .columns import Context
from .errors import BadValue, Question, quoted
from .gazetteer import Site
from .globe import great_circle_km
from .inquiry import NEW_PLACES

USE_LOOKUPS = {"yes": "Use them"}
NONE = "none"
SAME_TOWN_KM = 50


def locate(address: Address, context: Context) -> Site:
    """At the address itself if the map or a service knows it, and else at its town."""
    if site := on_the_map(address, context):
        return site
    is_precise = address.street or address.postcode
    site = (at_address(address, context) if is_precise else None) or towns.town_of(address, context)
    if site is None and not is_precise:
        site = at_address(address, context)
    if site is None:
        raise _unknown(address, context)
    return site


def on_the_map(address: Address, context: Context) -> Site | None:
    """Raises Unsettled where the match is in doubt."""
    matches = context.address_book.find(address) if context.address_book else []
    if matches and (address.country or address.state) and (stated := towns.namesakes(address)):
        matches = [m for m in matches if great_circle_km([m], stated).min() < SAME_TOWN_KM]
    if not matches:
        return None
    match: Match | None = matches[0]
    if not matches[0].is_sure:
        options = {f"{m.latitude:.5f},{m.longitude:.5f}": m for m in matches}
        text = f"The map has no sure match for “{address}”. Which is it?"
        labels = {at: str(option) for at, option in options.items()} | {NONE: "None of these"}
        match = options.get(context.inquiry.require(Question(f"address.{address}", text, labels)))
    if match is None:
        return None
    position, is_exact = (match.latitude, match.longitude), match.exactness == Exactness.HOUSE
    town = gazetteer.nearest_town(*position)
    return replace(
        town, latitude=position[0], longitude=position[1], is_exact=is_exact, match=str(match)
    )


def at_address(address: Address, context: Context) -> Site | None:
    # A bare code is more likely a slip than an address, and should not leave the server.
    text = str(address)
    position = context.geocoder.find(text) if context.geocoder and " " in text else None
    if position is None:
        return None
    town = gazetteer.nearest_town(*position)
    name, is_exact = f"its address near {town.name}", bool(address.street or not address.postcode)
    return Site(name, town.country, *position, town.time_zone, state=town.state, is_exact=is_exact)


def _unknown(address: Address, context: Context) -> BadValue:
    name = address.town or str(address)
    is_address = not context.geocoder and (not address.town or re.search(r"\d.*,|,.*\d", name))
    why = "Street addresses are not looked up here. " if is_address else ""
    if context.address_book and (is_address or address.street):
        why = "The map has no such address. "
    return BadValue(
        f"{quoted(name)} is no known town or airport. {why}Give latitude and longitude."
    )


def placed(name: str, site: Site) -> str:
    return f"{name} is placed at {site}{'' if site.is_exact else ', which is approximate'}."


def confirmation(names: list[str]) -> Question:
    """A slip in a code, or a surname, can be the name of a town or an airport somewhere."""
    shown = ", ".join(map(quoted, names[:5])) + " and more" * (len(names) > 5)
    text = f"There is no location {shown} yet. Shall what was looked up be used?"
    return Question(NEW_PLACES, text, USE_LOOKUPS)
