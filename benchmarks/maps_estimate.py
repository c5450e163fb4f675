"""Fit the time that the estimate adds to short trips, and check it on each extract left out.

python -m benchmarks.maps_estimate FILE.osm.pbf...
"""

import argparse
from decimal import Decimal
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import NDArray

from planning.maps import store
from planning.maps.preparing import prepare
from planning.maps.sizes import Size
from planning.tables.places import LocationRow
from planning.travel import source
from planning.travel.source import TravelSource

from .maps_data import spots_on_streets

TRUCK = Size.of(Decimal(12_000), Decimal("3.5"))
POINTS, SHORTEST_KM = 150, 0.5
Trips = NDArray[np.float64]  # The estimate's km and its seconds at one speed, and those by road.
Fit = tuple[float, float]


def trips_in(of: store.Map) -> Trips:
    places = [
        LocationRow(code=str(at), latitude=north, longitude=east, time_zone="UTC")
        for at, (north, east) in enumerate(spots_on_streets(of, POINTS))
    ]
    with store.using(of):
        plain, by_road = (
            TravelSource(by_road=flag).between(places, size=TRUCK) for flag in (False, True)
        )
    counts = np.isfinite(by_road.duration) & (plain.distance > SHORTEST_KM) & (by_road.duration > 0)
    return np.stack([plain.distance[counts], plain.duration[counts], by_road.duration[counts]])


def ratios(trips: Trips, fit: Fit) -> NDArray[np.float64]:
    km, plain, by_road = trips
    return np.asarray((plain + source.added_seconds(km, *fit)) / by_road)


def fitted(regions: list[Trips]) -> Fit:
    """Each region counts the same."""
    grid = product(map(float, range(120, 1801, 60)), map(float, range(1, 21)))
    return min(grid, key=lambda fit: sum(np.abs(np.log(ratios(r, fit))).mean() for r in regions))


def described(trips: Trips, fit: Fit) -> str:
    found = ratios(trips, fit)
    return f"wrong by {np.median(np.abs(found - 1)):.0%}, too short for {(found < 1).mean():.0%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--keep", type=Path, help="A folder for the prepared maps.")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        maps = store.Store(options.keep or Path(scratch))
        regions = {file.name: trips_in(prepare(maps, file)) for file in options.files}
    print(f"Fitted on all: {fitted(list(regions.values()))}")
    for name, trips in regions.items():
        fit = fitted([other for other in regions.values() if other is not trips])
        print(
            f"{name}, median {np.median(trips[0]):.1f} km. At one speed {described(trips, (0, 1))}."
        )
        print(f"  Left out of the fit {fit}: {described(trips, fit)}.")


if __name__ == "__main__":
    main()
