"""`groupage solve hubs` against the rule of the nearest hubs, routed in the same time.

python -m benchmarks.hubs [FOLDER] [--seconds 30]
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from .hubs_regions import REGIONS, files
from .routes_command import solve

TABLES = "locations", "vehicles", "requests", "timetable", "hubs"


def compare(name: str, folder: Path, seconds: float) -> None:
    options = [f"--{table}={folder / table}.csv" for table in TABLES] + [f"--seconds={seconds}"]
    by_rule, chosen = (solve(*options, *rule, planner="hubs") for rule in (["--nearest-hubs"], []))
    ours, theirs = chosen.summary, by_rule.summary
    print(
        f"{name:14} nearest hubs {theirs['cost']:9,.0f} ({theirs['unassigned']} left out)  "
        f"chosen {ours['cost']:9,.0f} ({ours['unassigned']} left out)  "
        f"{1 - ours['cost'] / theirs['cost']:5.1%}  "
        f"{chosen.seconds:.0f} s  {chosen.megabytes:.0f} MB"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, nargs="?", help="With five tables. Default: made up.")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--regions", nargs="+", choices=REGIONS, default=list(REGIONS)[:-1])
    options = parser.parse_args()
    if options.folder:
        return compare(options.folder.name, options.folder, options.seconds)
    for name in options.regions:
        with TemporaryDirectory() as folder:
            for table, content in files(REGIONS[name]).items():
                Path(folder, f"{table}.csv").write_bytes(content)
            compare(name, Path(folder), options.seconds)


if __name__ == "__main__":
    main()
