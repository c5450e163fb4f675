"""Building OSRM's graph of the roads that vehicles of one size may take."""

import os
import shutil
from pathlib import Path

from filelock import FileLock

from . import programs, steps
from .sizes import Size
from .store import Map

NAME = "roads.osrm"
PROFILE = Path(__file__).with_name("vehicle.lua")
# Each costs as much disk as the first. Beyond them, a vehicle takes the roads of a larger one.
MOST_GRAPHS = 16
ONLY_FOR_BUILDING = ("cnbg", "cnbg_to_ebg", "ebg", "enw", "restrictions", "turn_penalties_index")


def size_for(of: Map, vehicle: Size) -> Size:
    """That of the graph that serves it."""
    size = of.facts.limits.rounded(vehicle)
    if of.graph(size).exists() or len(ready := of.sizes()) < MOST_GRAPHS:
        return size
    return min((other for other in ready if other.covers(size)), default=size)


def build(of: Map, size: Size) -> None:
    """Unless it is there. It appears whole, and a map builds one at a time."""
    target = of.graph(size)
    if target.exists():
        return
    osrm, draft = programs.osrm_folder(of.folder.parent), target.with_name(".draft")
    with steps.explained():
        target.parent.mkdir(exist_ok=True)
        with FileLock(target.with_name(".lock")):
            if target.exists():
                return
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            try:
                _build_in(draft, of.extract, size, osrm)
                draft.rename(target)
            finally:
                shutil.rmtree(draft, ignore_errors=True)


def _build_in(folder: Path, extract: Path, size: Size, osrm: Path) -> None:
    link = folder / "roads.osm.pbf"  # OSRM writes beside its input.
    link.symlink_to(extract)
    stated = size.build._asdict() | size._asdict() | {"is_dangerous": int(size.is_dangerous)}
    environment = os.environ | {f"VEHICLE_{name.upper()}": str(n) for name, n in stated.items()}
    environment["LUA_PATH"] = f"{osrm}/share/profiles/?.lua"
    quiet = "--verbosity=WARNING"
    steps.run(
        [osrm / "bin/osrm-extract", quiet, f"--profile={PROFILE}", link], folder, env=environment
    )
    steps.run([osrm / "bin/osrm-contract", quiet, folder / NAME], folder)
    for path in (link, *(folder / f"{NAME}.{ending}" for ending in ONLY_FOR_BUILDING)):
        path.unlink(missing_ok=True)
