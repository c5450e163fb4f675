"""Which town an address means."""

from collections.abc import Sequence

from . import regions
from .addresses import Address, without_postcode
from .columns import Context
from .errors import Question, quoted
from .gazetteer import Site, nearest_town, towns_called
from .globe import Point, great_circle_km
from .places import Places

# A town this many times as large as its namesakes is the one that people mean.
DOMINANCE = 10
MOST_NAMESAKES = 8
WITHIN_REACH_KM = 1500


def parsed(text: str) -> Address | None:
    """An address in one line, if it names a town: "1 Main St, Salem, IN 47167"."""
    parts = [part.strip() for part in text.split(",") if part.strip()]
    tail: list[str] = []  # What follows the town.
    postcode = ""
    while parts and len(tail) <= 2:
        word, code = without_postcode(parts.pop())
        postcode = postcode or code
        is_a_region = bool(regions.countries(word) or regions.states(word))
        follows_a_town = parts and towns_called(without_postcode(parts[-1])[0])
        if word and not (is_a_region and follows_a_town):
            address = _with_regions(Address(", ".join(parts), postcode, word), tail)
            if namesakes(address):
                return address
        tail[:0] = [word] if word else []
    return None


def with_town(address: Address) -> Address:
    """An address in one cell has its town in it."""
    whole = None if address.town or "," not in address.street else parsed(address.street)
    return address._replace(street="").completed(whole) if whole else address


def _with_regions(address: Address, tail: Sequence[str]) -> Address:
    if len(tail) != 1:
        return address._replace(state=tail[0], country=tail[1]) if tail else address
    as_state, as_country = address._replace(state=tail[0]), address._replace(country=tail[0])
    if not regions.countries(tail[0]):
        return as_state
    if not (regions.states(tail[0]) and namesakes(as_state)):
        return as_country
    # A code that fits both stays with the town, to be asked about.
    return (
        address._replace(town=f"{address.town}, {tail[0]}") if namesakes(as_country) else as_state
    )


def namesakes(address: Address) -> list[Site]:
    """The towns that it may mean, largest first."""
    name, _, suffix = (part.strip() for part in address.town.partition(","))
    found = list(towns_called(name.rstrip("."))) if name else []
    for allowed in (
        (regions.countries(suffix) | regions.states(suffix)) if suffix else None,
        regions.countries(address.country) or None,
        _states(address) or None,
    ):
        found = found if allowed is None else [site for site in found if site.lies_in(allowed)]
    if address.postcode:
        found = [
            site for site in found if regions.may_have(site.country, address.postcode)
        ] or found
    # Other names are loose (nicknames, old names), so they count only for the largest match.
    return found[:1] + [site for site in found[1:] if site.is_called(name)]


def _states(address: Address) -> set[regions.Region]:
    """In another country, the same letters may be a state that we do not know."""
    country = {region.country for region in regions.countries(address.country)}
    return {state for state in regions.states(address.state) if country <= {state.country}}


def may_lie_in(point: Point, address: Address) -> bool:
    """By its state and country alone. Near a border, the nearest town may be wrong."""
    site = nearest_town(point.latitude, point.longitude)
    stated = regions.countries(address.country), _states(address)
    return all(site.lies_in(allowed) for allowed in stated if allowed)


def likely(address: Address, places: Places) -> list[Site]:
    """Size decides, unless the address says more than we can check, as a postcode does."""
    found = namesakes(address)
    has_unknown_part = (
        address.postcode
        or "," in address.town
        or (address.state and not _states(address))
        or (address.country and not regions.countries(address.country))
    )
    if len(found) > 1 and not has_unknown_part:
        return found[:1] if found[0].population >= DOMINANCE * found[1].population else found
    if len(found) > 1 and address.postcode and "," not in address.town and places.by_code:
        away = great_circle_km(found, list(places.by_code.values())[:500]).min(axis=1)
        found = [s for s, km in zip(found, away, strict=True) if km <= WITHIN_REACH_KM] or found
        largest = found[0]
        abroad = (site.population for site in found if site.country != largest.country)
        if largest.population >= DOMINANCE * max(abroad, default=0):
            found = [site for site in found if site.country == largest.country]
        exact = [site for site in found if site.name.casefold() == address.town.casefold()]
        # Munster is not Münster, but Frankfurt may be Frankfurt (Oder).
        found = [s for s in found if s in exact or len(s.name) > len(address.town) or not exact]
    return found


def town_of(address: Address, context: Context) -> Site | None:
    """Raises Unsettled where it may be several."""
    found = likely(address, context.places)[:MOST_NAMESAKES]
    if len(found) < 2:
        return next(iter(found), None)
    towns = {f"{site.latitude:.4f},{site.longitude:.4f}": site for site in found}
    options = {at: f"{site}, {site.population:,} people, at {at}" for at, site in towns.items()}
    name = str(address._replace(street=""))
    why = "Postcodes are not looked up here. " * bool(address.postcode)
    text = f"Several towns may be meant by {quoted(name)}. {why}Say which, or give its position."
    return towns[context.inquiry.require(Question(f"place.{name}", text, options))]
