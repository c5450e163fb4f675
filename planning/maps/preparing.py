"""From an extract to a whole map. Until it is whole, nothing that is in use is touched."""

import hashlib
import shutil
import sys
from collections.abc import Callable, Collection
from pathlib import Path

from filelock import FileLock

from . import graphs, programs, steps
from .errors import MapError
from .sizes import CAR, Size
from .store import FORMAT, Map, Store

OnProgress = Callable[[float, str], object]
LEAST_DISK_A_BYTE = 4  # Of the extract. Most take more.
READING = 0.4  # Of the time.


def prepare(
    store: Store,
    file: Path,
    vehicles: Collection[Size] = (),
    on_progress: OnProgress = lambda fraction, step: None,
    name: str = "",
) -> Map:
    """Once for each content. The roads for other sizes of vehicle are built as they are needed."""
    with steps.explained():
        with file.open("rb") as content:
            id = f"{FORMAT}-{hashlib.file_digest(content, 'sha256').hexdigest()[:16]}"
        if not (found := store.find(id)):
            store.folder.mkdir(parents=True, exist_ok=True)
            with FileLock(store.folder / ".lock"):
                found = store.find(id) or _make(
                    store, id, file, name or file.name, vehicles, on_progress
                )
        _build_roads(found, vehicles, on_progress)
        return found


def _make(
    store: Store,
    id: str,
    file: Path,
    name: str,
    vehicles: Collection[Size],
    on_progress: OnProgress,
) -> Map:
    draft = Map(store.folder / f".draft-{id}")
    for left_over in store.folder.glob(".draft-*"):  # Of a preparation that was killed.
        shutil.rmtree(left_over)
    if shutil.disk_usage(store.folder).free < LEAST_DISK_A_BYTE * file.stat().st_size:
        raise MapError(steps.NO_ROOM)
    on_progress(0, "Finding OSRM's programs")
    programs.osrm_folder(store.folder)
    draft.folder.mkdir()
    try:
        shutil.copyfile(file, draft.extract)

        def report(line: str) -> None:
            share, _, step = line.partition("% ")
            if share.isdecimal():
                on_progress(READING * int(share) / 100, step)

        steps.run(
            [sys.executable, "-P", "-m", "planning.maps.reading", draft.folder, name],
            draft.folder,
            report,
        )
        _build_roads(draft, vehicles, on_progress)
        shutil.rmtree(store.folder / id, ignore_errors=True)
        return Map(draft.folder.rename(store.folder / id))
    finally:
        shutil.rmtree(draft.folder, ignore_errors=True)


def _build_roads(of: Map, vehicles: Collection[Size], on_progress: OnProgress) -> None:
    sizes = sorted({of.facts.limits.rounded(size) for size in (CAR, *vehicles)}, reverse=True)
    missing = [size for size in sizes if not of.graph(size).exists()]
    for done, size in enumerate(missing):
        step = f"Preparing the roads for each size of vehicle ({done + 1} of {len(missing)})"
        on_progress(READING + (1 - READING) * done / len(missing), step)
        graphs.build(of, graphs.size_for(of, size))
