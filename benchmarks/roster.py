"""Roster a made-up week, and then again after an absence.

python -m benchmarks.roster [--drivers 60] [--routes 50] [--seeds 3]
"""

import argparse
import random
import statistics
import time
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from planning.drivers.engine import rules
from planning.drivers.engine.rostering import roster
from planning.drivers.engine.rules import Work
from planning.solvers.control import StoppingRule
from planning.tables.drivers import DriverRow

MONDAY = date(2030, 6, 3)
SECONDS = 5


def week(drivers: int, routes: int, seed: int) -> tuple[list[DriverRow], list[Work]]:
    """Two depots. A third of the vehicles are artics, and a fifth leave in the afternoon."""
    chance, works = random.Random(seed), []
    crew = [
        DriverRow(
            name=f"Driver {n}",
            depot=chance.choice((f"D{n % 2}", f"D{n % 2}", None)),
            qualifications=("adr",) * (n % 4 == 0) + ("c+e",) * (n % 3 == 0 or n % 5 == 0),
            weekdays=chance.choice(("12345", "12345", "123456", "23456", "")),
            absences=f"{MONDAY + timedelta(days=n % 5)}" * (chance.random() < 0.15),
            weekly_hours=Decimal(chance.choice((30, 40, 45, 48, 48))),
            usual_vehicle=f"Truck #{n + 1}",
        )
        for n in range(drivers)
    ]
    for offset, count in enumerate([routes] * 5 + [routes // 3]):
        day = MONDAY + timedelta(days=offset)
        for n in range(count):
            hour = chance.uniform(13, 16) if chance.random() < 0.2 else chance.uniform(5, 8)
            start = datetime(day.year, day.month, day.day, tzinfo=UTC) + timedelta(hours=hour)
            minutes = chance.randint(330, 600)
            needs = ("adr",) * (chance.random() < 0.08) + ("c+e",) * (n % 3 == 0)
            times = start, start + timedelta(minutes=minutes), minutes
            works.append(Work(f"Truck #{n + 1}", day, day, *times, f"D{n % 2}", needs))
    return crew, works


def timed(name: str, crew: list[DriverRow], works: list[Work], seconds: float) -> list[Work]:
    began = time.perf_counter()
    found = roster(MONDAY, crew, works, StoppingRule(seconds))
    took, own = time.perf_counter() - began, rules.by_driver(found)
    usual = sum(rules.is_usual(d, work) for d in crew for work in own[d.name])
    used = [rules.minutes_in(MONDAY, own[d.name]) / rules.most_minutes(d) for d in crew]
    pairs = zip(works, found, strict=True)
    moved = sum(old.driver not in ("", new.driver) for old, new in pairs)
    print(
        f"{name:18} {took:5.1f} s  {len(found) - len(own[''])} of {len(found)} routes, "
        f"{usual} on the usual vehicle, {moved} changed, "
        f"hours used {statistics.mean(used):.0%} ± {statistics.pstdev(used):.0%}"
    )
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--drivers", type=int, default=60)
    parser.add_argument("--routes", type=int, default=50, help="on each weekday")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=SECONDS)
    options = parser.parse_args()
    for seed in range(options.seeds):
        crew, works = week(options.drivers, options.routes, seed)
        works = timed(f"Week {seed}", crew, works, options.seconds)
        crew[0] = replace(crew[0], absences=f"{MONDAY} to {MONDAY + timedelta(days=2)}")
        lost = sum(work.driver == crew[0].name and crew[0].is_absent(work.day) for work in works)
        timed(f"  absent from {lost}", crew, works, options.seconds)


if __name__ == "__main__":
    main()
