"""A location's position: as given, as stored, or looked up once the user has agreed."""

from collections.abc import Iterator

from . import gazetteer, regions, towns
from .addresses import Address
from .columns import Context
from .errors import BadValue, Fault, Question, quoted
from .gazetteer import Site
from .globe import great_circle_km
from .inquiry import NEW_PLACES
from .locating import USE_LOOKUPS, locate, placed
from .outliers import FAR_KM
from .places import LocationRow

# An answer to NEW_PLACES, for the calls that have no preview: a town near the carrier's will do.
NEARBY = "nearby"
POSITION = ("latitude", "longitude")


def position(context: Context) -> Iterator[Fault]:
    values, old = context.values, context.old
    if context.failed & {*POSITION, "code"}:
        return
    # Exports write 0, 0 for a place that they could not find. Made-up planes, in UTC, start there.
    is_zero = values.get("latitude") == values.get("longitude") == 0
    if is_zero and values.get("time_zone") != "UTC":
        del values["latitude"], values["longitude"]
        context.notes.append("0, 0 is no position, and is read as blank.")
    missing = [name for name in POSITION if name not in values]
    address = Address(*(values.get(name, "") for name in Address._fields))
    if len(missing) == 1:
        yield Fault("Give both latitude and longitude, or neither.", missing[0])
    elif missing and old and not (old.approximate or values.get("approximate")):
        values |= {"latitude": old.latitude, "longitude": old.longitude}
        values.setdefault("time_zone", old.time_zone)
        context.notes.append("A blank position leaves the exact one that is stored.")
    elif missing or _is_outdated(old, address, context):
        try:
            _look_up(address, context)
        except BadValue as error:
            why = "0, 0 is no position. " * is_zero
            column = "town" if address.town else "name"
            yield Fault(why + str(error), column, question=getattr(error, "question", None))
    else:
        _keep(address, context)


def _is_unmoved(old: LocationRow, context: Context) -> bool:
    return all(context.values.get(name) == getattr(old, name) for name in POSITION)


def _is_outdated(old: LocationRow | None, address: Address, context: Context) -> bool:
    """A position that was only that of its town follows the town, or with a map the street."""
    if not (old and old.approximate and _is_unmoved(old, context) and address.town):
        return False
    first = 0 if context.address_book else Address._fields.index("town")
    return bool(context.values.get("approximate")) and old.address[first:] != address[first:]


def _keep(address: Address, context: Context) -> None:
    values, old = context.values, context.old
    if old and old.approximate and not _is_unmoved(old, context):
        values["approximate"] = False
    if old and _is_unmoved(old, context) and _has_moved_house(old.address, address):
        context.notes.append(
            f"{values['code']} has a new address and keeps its position. Check it."
        )
    if "time_zone" not in values:
        values["time_zone"] = gazetteer.nearest_town(*map(values.__getitem__, POSITION)).time_zone
        context.notes.append("A location with no time zone gets that of the nearest town.")


def _has_moved_house(old: Address, new: Address) -> bool:
    pairs = zip(old.comparable(), new.comparable(), strict=True)
    return any(before and after and before != after for before, after in pairs)


def _look_up(address: Address, context: Context) -> None:
    values, old = context.values, context.old
    code, name = values["code"], values.get("name", "")
    if (
        old
        and old.approximate
        and (name, address) == (old.name, old.address)
        and not context.knows_addresses
    ):
        found = {"latitude": old.latitude, "longitude": old.longitude, "approximate": True}
        values |= {"time_zone": old.time_zone, **values, **found}
        return
    site, is_named_in_full = _site(code, name, address, context)
    if not (is_named_in_full or site.match):
        _confirm(code, site, context)
    values |= {"latitude": round(site.latitude, 6), "longitude": round(site.longitude, 6)}
    values["approximate"] = not site.is_exact
    if "time_zone" not in values or (old and values["time_zone"] == old.time_zone):
        values["time_zone"] = site.time_zone
    context.notes.append(placed(code, site))


def _site(code: str, name: str, address: Address, context: Context) -> tuple[Site, bool]:
    """Also whether the row asks for it in so many words, as "Celle, DE" or "JFK, Kennedy" do."""
    address = towns.with_town(address)
    if address.town or address.street:
        named = address.town or (name if gazetteer.towns_called(name) else "")
        return locate(address._replace(town=named), context), False
    if not name and (airport := gazetteer.find_airport(code)):
        return airport, False
    stated = towns.parsed(name or code)
    if not stated and (airport := gazetteer.find_airport(code, name)):
        return airport, True
    site = locate(address.completed(stated or Address(town=name or code)), context)
    has_region = stated and (stated.country or regions.states(stated.state))
    return site, bool(stated and has_region and not stated.street)


def _confirm(code: str, site: Site, context: Context) -> None:
    if context.inquiry.answers.get(NEW_PLACES) == NEARBY:
        known = list(context.places.by_code.values())
        if site.is_exact or not known or great_circle_km([site], known).min() <= FAR_KM:
            return
    text = f"{quoted(code)} has no position. Shall it be placed at {site}?"
    context.inquiry.require(Question(NEW_PLACES, text, USE_LOOKUPS))
