"""Damage valid files at random, and read them. Anything but rows or a refusal ends the run.

python -m benchmarks.fuzz_readers --count 20000 [--seed 0]
"""

import argparse
import gzip
import io
import random
import time
import zipfile
from collections import Counter
from collections.abc import Iterator
from typing import Any

from planning.tables.distances import DISTANCES
from planning.tables.export import to_csv, to_xlsx
from planning.tables.express_history import PAST_LEGS, PAST_LOADS
from planning.tables.history import HISTORY
from planning.tables.locations import LOCATIONS
from planning.tables.places import Places
from planning.tables.reading.files import Reading, read_file
from planning.tables.reading.headers import Headers
from planning.tables.requests import REQUESTS
from planning.tables.standing_orders import HOLIDAYS, STANDING_ORDERS
from planning.tables.subcontractors import SUBCONTRACTORS
from planning.tables.table import Table
from planning.tables.timetable import TIMETABLE
from planning.tables.vehicles import VEHICLES

TABLES: tuple[Table[Any], ...] = (
    STANDING_ORDERS,
    HOLIDAYS,
    *(LOCATIONS, VEHICLES, REQUESTS, REQUESTS, SUBCONTRACTORS, DISTANCES),
    *(TIMETABLE, HISTORY, PAST_LEGS, PAST_LOADS),
)
SCRAPS = (
    *(
        "",
        " ",
        "-",
        '"',
        ",",
        ";",
        "\n",
        "\0",
        "\ufeff",
        "\x1b[0m",
        "=1+1",
        "é",
        "登",
        "²",
        "٣",
        "%",
    ),
    *(
        "nan",
        "inf",
        "1e999",
        "-0",
        "1.250",
        "1,2,3",
        "1.",
        ".5",
        "9" * 40,
        "2 t",
        "€",
        "0:20",
        "1h",
    ),
    *("24:00", "99:99", "08:00-12:00", "22-02", "03/04/27", "31.02.2027", "0000-00-00", "46401.9"),
    *("9999-12-31 24:00", "1970-01-01 00:00+14:00", "2027-03-28 02:30", "Mar 3, 2027", "Mon-Fri"),
    *("53.1, 8.8", "91.0 181.0", "Total", "DEPOT", "yes", "06:00+01:00"),
    *("2-4 PM", "9-5", "25:10", "01:10+1", "6:0:0", "bis 12", "24/7", "53.3 N", "0, 0", "4,5E+11"),
    *("Weg 1, 29221 Celle", "Salem, IN", "Date", "Street", "Window", "Tail lift", "extra:", "Nr"),
)
CELLS: tuple[object, ...] = (0, -1, 0.5, 1e300, 46401.25)


def attempts(count: int, seed: int) -> Iterator[Reading[Any]]:
    chance = random.Random(seed)
    locations = read_file(LOCATIONS, to_csv([LOCATIONS.header, *LOCATIONS.examples])).rows.values()
    for _ in range(count):
        table = chance.choice(TABLES)
        content, answers = _damaged(table, chance), _answers(table, chance)
        try:
            yield read_file(table, content, Places(locations), answers)
        except Exception as error:
            error.add_note(f"{table.name}, {answers}: {content[:2000]!r}")
            raise


def _damaged(table: Table[Any], chance: random.Random) -> bytes:
    grid: list[list[object]] = [list(row) for row in (table.header, *table.examples)]
    is_workbook = chance.random() < 0.03
    for _ in range(chance.randrange(6)):
        row = chance.choice(grid[1:] if chance.random() < 0.8 else grid)
        at, scrap = chance.randrange(len(row)), chance.choice(SCRAPS + CELLS * 4 * is_workbook)
        row[at] = chance.choice([scrap, scrap, f"{row[at]}{scrap}", f"{scrap}{row[at]}"])
        if chance.random() < 0.1:
            grid.insert(chance.randrange(len(grid) + 1), row[: at + 1])
    content = to_xlsx({"Sheet": grid}) if is_workbook else to_csv(grid)
    if is_workbook and chance.random() < 0.5:
        return _with_damaged_part(content, chance)
    content = gzip.compress(content, mtime=0) if chance.random() < 0.02 else content
    return _flipped(content, chance) if chance.random() < 0.25 else content


def _with_damaged_part(content: bytes, chance: random.Random) -> bytes:
    source, output = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    chosen = chance.choice([name for name in source.namelist() if name.startswith("xl/")])
    with zipfile.ZipFile(output, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, _flipped(part, chance) if name == chosen else part)
    return output.getvalue()


def _flipped(content: bytes, chance: random.Random) -> bytes:
    damaged = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(damaged) + 1)
        damaged[at : at + chance.choice((0, 1, 1, 20))] = chance.randbytes(chance.randrange(3))
    return bytes(damaged)


def _answers(table: Table[Any], chance: random.Random) -> dict[str, str]:
    targets, name = list(Headers(table).labels), chance.choice(table.header)
    possible = {
        "day": chance.choice(["2027-01-14", "2199-12-31", "soon"]),
        f"column.{name}": chance.choice(targets),
        f"column.{chance.choice(table.header)}": "-",
        f"unit.{chance.choice(table.header)}": chance.choice(["t", "h", "x"]),
        f"value.{chance.choice(table.header)}": chance.choice(SCRAPS),
    }
    return {key: answer for key, answer in possible.items() if chance.random() < 0.3}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=0)
    options, started = parser.parse_args(), time.perf_counter()
    outcomes = Counter(
        "refused" if r.faults else "read" for r in attempts(options.count, options.seed)
    )
    print(dict(outcomes), f"in {time.perf_counter() - started:.0f} s")


if __name__ == "__main__":
    main()
