from planning.tables.places import LocationRow, Places
from planning.tables.reading.files import read_file
from planning.tables.requests import REQUESTS

BERLIN = LocationRow(
    code="B", name="Berlin", latitude=52.5, longitude=13.4, time_zone="Europe/Berlin"
)
LONDON = LocationRow(code="L", name="London", latitude=51.5, longitude=0, time_zone="Europe/London")


def reading(content, table=REQUESTS, answers=None, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_file(table, content, Places([BERLIN, LONDON]), answers, **options)


def texts(content, table=REQUESTS, answers=None):
    """The rows as our own export would write them, without their blank cells."""
    found = reading(content, table, answers).checked()
    places = Places([BERLIN, LONDON, *found.new_places])
    rows = (table.texts(row, places) for row in found.rows.values())
    return [{name: text for name, text in row.items() if text} for row in rows]


def column(title, *cells, **options):
    """A file of requests with that column, separated by semicolons."""
    rows = (f"R{number};B;B;{cell}" for number, cell in enumerate(cells))
    return "\n".join([f"reference;origin;destination;{title}", *rows])
