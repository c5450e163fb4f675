"""How soon `groupage solve routes` starts, and how much memory it needs, on made-up days.

    python -m benchmarks.routes_command

Every stop has a place of its own, which makes the travel matrices as large as they can be.
"""

import argparse
import json
import os
import random
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from planning.tables.export import to_csv

from .memory import peak_megabytes

DAY = "2027-01-14"
STARTS = 5


class Outcome(NamedTuple):
    summary: Any
    seconds: float
    megabytes: float


def write_day(folder: Path, stops: int) -> list[str]:
    """Returns the command's options for the files."""
    chance = random.Random(0)
    places = [
        (f"P{n}", round(chance.uniform(52, 53), 5), round(chance.uniform(8, 10), 5), "UTC")
        for n in range(stops + 1)
    ]
    requests = []
    for n in range(1, stops, 2):
        ready = chance.randint(7, 11)
        times = f"{DAY} {ready:02}:00", f"{DAY} {ready + 7}:00"
        requests.append((f"R{n}", f"P{n}", f"P{n + 1}", *times, chance.randint(50, 900), 5, 5))
    request_header = ("reference", "origin", "destination", "ready", "due", "weight_kg")
    tables: dict[str, list[Any]] = {
        "locations": [("code", "latitude", "longitude", "time_zone"), *places],
        "vehicles": [
            ("name", "count", "start", "end", "shift_start", "shift_end", "capacity_kg"),
            ("Truck", max(10, stops // 10), "P0", "P0", "05:00", "21:00", 6000),
        ],
        "requests": [(*request_header, "pickup_minutes", "delivery_minutes"), *requests],
    }
    for name, rows in tables.items():
        (folder / f"{name}.csv").write_bytes(to_csv(rows))
    return [f"--{name}={folder / name}.csv" for name in tables]


def solve(*options: str, planner: str = "routes") -> Outcome:
    command = [sys.executable, "-m", "config", "solve", planner, "--estimate", *options]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        answer = process.stdout.read() if process.stdout else b""
        _, _, usage = os.wait4(process.pid, 0)
    return Outcome(
        json.loads(answer)["summary"], time.perf_counter() - began, peak_megabytes(usage)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--stops", type=int, default=5000)
    parser.add_argument("--seconds", type=float, default=10)
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        for stops in (100, 1000):
            files = write_day(Path(folder), stops)
            solve(*files, "--iterations=0")  # Compiles, if need be.
            times = [solve(*files, "--iterations=0").seconds for _ in range(STARTS)]
            print(f"{stops} stops, no search: median {median(times):.2f} s, most {max(times):.2f}")
        large = solve(*write_day(Path(folder), options.stops), f"--seconds={options.seconds}")
        print(f"{options.stops} stops: {large.seconds:.1f} s, {large.megabytes:.0f} MB")
        print(large.summary)


if __name__ == "__main__":
    main()
