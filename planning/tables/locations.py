from .columns import Degrees, Flag, Number, Text, Zone
from .hours import Hours
from .places import LocationRow
from .positioning import position
from .table import EXTRAS, Table

MAX_MINUTES = 14 * 24 * 60


def phone(name: str, label: str) -> Text:
    return Text(name, label, max_length=60, descriptive=True, is_id=True)


LOCATIONS = Table(
    "locations",
    LocationRow,
    (
        Text(
            "code",
            "Code",
            required=True,
            max_length=40,
            is_id=True,
            help="Your short name for the place.",
        ),
        Text("name", "Name", help="A town, such as “Celle, DE”, finds its own position."),
        Degrees("latitude", "Latitude", least=-90, most=90, help="Blank: from the address."),
        Degrees("longitude", "Longitude", least=-180, most=180),
        Zone("time_zone", "Time zone", help="Blank: that of the nearest town."),
        Number(
            "handling_minutes",
            "Handling (min)",
            most=MAX_MINUTES,
            help="Time for a visit here, for the orders that state none of their own.",
        ),
        Hours("opening_hours", "Opening hours", help="Such as Mon-Fri 08:00-17:00. Blank: always."),
        Text("street", "Street and number", max_length=200, descriptive=True),
        Text("postcode", "Postcode", max_length=20, descriptive=True),
        Text("town", "Town", descriptive=True),
        Text("state", "State or county", max_length=60, descriptive=True),
        Text("country", "Country", max_length=60, descriptive=True),
        Text("contact", "Contact", descriptive=True),
        phone("phone", "Phone"),
        Text("notes", "Notes", max_length=1000, descriptive=True, help="For the driver."),
        Flag(
            "approximate",
            "Approximate position",
            descriptive=True,
            help="Only the town or the street is known.",
        ),
        EXTRAS,
    ),
    rules=position,
    examples=(
        ("DEPOT", "Bremen depot", "53.0793", "8.8017", "Europe/Berlin", "15", ""),
        ("HH", "Hamburg, DE", "", "", "", "20", "Mon-Fri 06:00-18:00"),
    ),
)
