"""Time `groupage solve express` on a case, and verify its answer against the case's files.

python -m benchmarks.express CASES small --seconds 4
python -m benchmarks.express CASES week --first 500 --method enumerate --seconds 600
"""

import argparse
import csv
import json
import math
import resource
import subprocess
import sys
import time
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from planning.express.batch import Method

Row = dict[str, str]
COMMAND = "import sys; from config.cli import main; sys.exit(main(sys.argv[1:]))"
moment = datetime.fromisoformat


def read(path: Path) -> list[Row]:
    with path.open(newline="") as lines:
        return list(csv.DictReader(lines))


def solve(folder: Path, requests: list[Row], *options: str) -> tuple[dict[str, Any], float]:
    """The answer, and the seconds that the whole command took."""
    with TemporaryDirectory() as scratch:
        path = Path(scratch, "requests.csv")
        with path.open("w", newline="") as lines:
            writer = csv.DictWriter(lines, list(requests[0]))
            writer.writeheader()
            writer.writerows(requests)
        tables = [f"--{name}={folder / name}.csv" for name in ("locations", "timetable")]
        arguments = "solve", "express", *tables, f"--requests={path}", "--threads=1", *options
        started = time.perf_counter()
        printed = subprocess.check_output([sys.executable, "-c", COMMAND, *arguments])
        return json.loads(printed), time.perf_counter() - started


def verify(folder: Path, requests: list[Row], answer: dict[str, Any]) -> None:
    """From the files' text alone, so that a fault in reading them would show too."""
    handling = {
        row["code"]: float(row["handling_minutes"]) for row in read(folder / "locations.csv")
    }
    flights = {_key(row): row for row in read(folder / "timetable.csv")}
    grams, objective = Counter[tuple](), 0.0
    for request, shipment in zip(requests, answer["shipments"], strict=True):
        assert shipment["reference"] == request["reference"] and len(shipment["legs"]) <= 6
        place, free = request["origin"], moment(request["ready"])
        for leg in shipment["legs"]:
            flight = flights[_key(leg)]
            assert flight["origin"] == place and moment(flight["departure"]) >= free
            grams[_key(leg)] += round(1000 * float(request["weight_kg"]))
            place, arrival = flight["destination"], moment(flight["arrival"])
            free = arrival + timedelta(minutes=handling[place])
        if shipment["legs"]:
            assert place == request["destination"] and arrival <= moment(request["due"])
            objective += (arrival - moment(request["ready"])) / timedelta(hours=1)
        else:
            objective += 1000
    assert all(load <= 1000 * float(flights[key]["capacity_kg"]) for key, load in grams.items())
    assert math.isclose(objective, answer["objective"], abs_tol=0.01)


def _key(flight: Row) -> tuple:
    return flight["service"], flight["origin"], moment(flight["departure"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help="holds a folder for each case")
    parser.add_argument("case")
    parser.add_argument("--first", type=int, help="only so many requests, the earliest ready")
    parser.add_argument("--method", type=Method, choices=Method, default=Method.COLUMNS)
    parser.add_argument("--seconds", default="50")
    parser.add_argument("--seed", default="0")
    options = parser.parse_args()
    folder = options.cases / options.case
    requests = read(folder / "requests.csv")
    if options.first:
        requests = sorted(requests, key=lambda row: moment(row["ready"]))[: options.first]
    passed_on = (f"--{name}={getattr(options, name)}" for name in ("method", "seconds", "seed"))
    answer, seconds = solve(folder, requests, *passed_on)
    verify(folder, requests, answer)
    objective, bound = answer["objective"], answer["lower_bound"]
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(
        f"{len(requests)} shipments, {answer['unserved']} unserved: {objective:.3f}, "
        f"{objective / bound - 1:.3%} above the bound of {bound:.3f}, in {seconds:.1f} s "
        f"and {megabytes:.0f} MB{', cut short' if answer['cut_short'] else ''}"
    )


if __name__ == "__main__":
    main()
