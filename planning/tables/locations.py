from collections.abc import Iterator

from . import gazetteer
from .columns import Context, Degrees, Number, Text, Zone
from .errors import BadValue, Fault
from .hours import Hours
from .locating import locate
from .places import LocationRow
from .table import Table

MAX_MINUTES = 14 * 24 * 60


def _locate(context: Context) -> Iterator[Fault]:
    values = context.values
    missing = [name for name in ("latitude", "longitude") if name not in values]
    if len(missing) == 1:
        yield Fault("Give both latitude and longitude, or neither.", missing[0])
    elif missing:
        try:
            name, code = values.get("name", ""), values["code"]
            site = locate(name, context, code) if name else locate(code, context)
        except BadValue as error:
            yield Fault.of(error, "name")
            return
        values["latitude"], values["longitude"] = round(site.latitude, 6), round(site.longitude, 6)
        values.setdefault("time_zone", site.time_zone)
        context.notes.append(f"{values['code']} is placed at {site}.")
    elif "time_zone" not in values:
        town = gazetteer.nearest_town(values["latitude"], values["longitude"])
        values["time_zone"] = town.time_zone
        context.notes.append("A location with no time zone gets that of the nearest town.")


LOCATIONS = Table(
    "locations",
    LocationRow,
    (
        Text("code", "Code", required=True, max_length=40, help="Your short name for the place."),
        Text("name", "Name", help="A town, such as “Celle, DE”, finds its own position."),
        Degrees("latitude", "Latitude", least=-90, most=90, help="Blank for a town or airport."),
        Degrees("longitude", "Longitude", least=-180, most=180),
        Zone("time_zone", "Time zone", help="Blank: that of the nearest town."),
        Number(
            "handling_minutes",
            "Handling (min)",
            most=MAX_MINUTES,
            help="Time to load or unload here, unless the request states its own.",
        ),
        Hours("opening_hours", "Opening hours", help="Such as Mon-Fri 08:00-17:00. Blank: always."),
    ),
    rules=_locate,
    examples=(
        ("DEPOT", "Bremen depot", "53.0793", "8.8017", "Europe/Berlin", "15", ""),
        ("HH", "Hamburg, DE", "", "", "", "20", "Mon-Fri 06:00-18:00"),
    ),
)
