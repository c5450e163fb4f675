"""Import a large file into a new database, and then the same file again.

python -m benchmarks.importing requests --rows 100000 [--xlsx] [--stored 1000000] [--database URL]
python -m benchmarks.importing history --flights FLIGHTS
"""

import argparse
import os
import random
import resource
import time
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from config.cli.manage import set_up_django
from planning.tables.export import to_csv, to_xlsx

PLACES = 500
FILL = 100_000  # Rows in each of the imports that fill the database beforehand.
HEADER = (
    *("Auftragsnummer", "Von", "Nach", "Abholung ab", "Abholung bis", "Lieferung bis"),
    *("Gewicht (kg)", "Paletten", "Ladezeit", "Umsatz", "Kunde"),
)


def made_up_files(count: int, as_workbook: bool, first: int = 0) -> tuple[bytes, bytes]:
    """Locations, and a year's requests as a German spreadsheet would write them."""
    chance = random.Random(0)
    places = [
        (f"P{n}", chance.uniform(48, 54), chance.uniform(7, 14), "Europe/Berlin")
        for n in range(PLACES)
    ]
    rows = []
    chance.seed(first)
    for number in range(first, first + count):
        ready = datetime.fromisoformat("2027-01-01 05:00") + timedelta(
            chance.randrange(365), 60 * chance.randrange(600)
        )
        times = (f"{ready + timedelta(hours=hours):%d.%m.%Y %H:%M}" for hours in (0, 3, 8))
        ends = (place[0] for place in chance.sample(places, 2))
        kg = f"{chance.uniform(1, 9000):_.1f}".replace(".", ",").replace("_", ".")
        rest = (
            chance.randint(1, 20),
            "0:20",
            f"{chance.randint(50, 900)},00 €",
            f"Kunde {number % 900}",
        )
        rows.append((f"{number:07}", *ends, *times, kg, *rest))
    grid = [HEADER, *rows]
    requests = to_xlsx({"Aufträge": grid}) if as_workbook else to_csv(grid)
    return to_csv([("code", "latitude", "longitude", "time_zone"), *places]), requests


def measure(table: str, locations: bytes, content: bytes, stored: int = 0) -> None:
    set_up_django()
    from django.core.management import call_command

    from planning.carriers.models import Carrier
    from planning.carriers.scoping import carrier_scope
    from planning.records.kinds import KINDS
    from planning.uploads.importing import import_file

    call_command("migrate", verbosity=0)
    models = {kind.plural: kind.model for kind in KINDS}
    with carrier_scope(Carrier.objects.create(name="Benchmark")):
        import_file(models["locations"], "locations", locations, None)
        for first in range(0, stored, FILL):
            earlier = made_up_files(min(FILL, stored - first), False, first)[1]
            import_file(models[table], table, earlier, None)
        for _ in range(2):
            started = time.perf_counter()
            summary = import_file(models[table], table, content, None).summary
            megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            print(
                f"{summary}: {time.perf_counter() - started:.1f} s, {megabytes:.0f} MB", flush=True
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", choices=("requests", "history"))
    parser.add_argument("--rows", type=int, default=100_000)
    parser.add_argument("--xlsx", action="store_true")
    parser.add_argument("--stored", type=int, default=0, help="requests that are there already")
    parser.add_argument("--database", default="", help="an empty one; default: SQLite")
    parser.add_argument("--flights", type=Path)
    options = parser.parse_args()
    if options.table == "history":
        names = "locations.csv", "2008-01.csv.gz"
        locations, content = ((options.flights / name).read_bytes() for name in names)
    else:
        locations, content = made_up_files(options.rows, options.xlsx, options.stored)
    with TemporaryDirectory() as folder:
        os.environ |= {"GROUPAGE_DATA_DIR": folder, "DATABASE_URL": options.database}
        measure(options.table, locations, content, options.stored)


if __name__ == "__main__":
    main()
