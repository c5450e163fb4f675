"""Giving the server a new map, one at a time, and telling any process how far that has got."""

from collections.abc import Callable, Collection
from contextlib import suppress
from functools import partial
from pathlib import Path

import msgspec
from filelock import FileLock, Timeout
from msgspec.structs import replace

from . import steps
from .errors import MapError
from .preparing import OnProgress, prepare
from .sizes import Size
from .store import Map, Store

BROKEN_OFF = "The preparation was broken off, as by a restart."


class Progress(msgspec.Struct, frozen=True):
    name: str
    fraction: float = 0.0
    step: str = "Starting"
    error: str = ""


def reserve(store: Store, name: str) -> Callable[[Path, Collection[Size], OnProgress], Map]:
    """Refuses while another is being added. The function that it gives may run in any thread."""
    with steps.explained():
        store.folder.mkdir(parents=True, exist_ok=True)
        try:
            (lock := _lock(store)).acquire(timeout=1)
        except Timeout as error:
            raise MapError("Another map is being added. Wait until that has ended.") from error
    _tell(store, Progress(name))
    return partial(_add, store, name, lock)


def progress(store: Store) -> Progress | None:
    """None once a map has been added."""
    try:
        with _lock(store).acquire(timeout=0):
            last = _told(store)
            return last and replace(last, error=last.error or BROKEN_OFF)
    except Timeout:
        return _told(store)


def _add(
    store: Store,
    name: str,
    lock: FileLock,
    file: Path,
    vehicles: Collection[Size],
    on_progress: OnProgress,
) -> Map:
    def report(fraction: float, step: str) -> None:
        _tell(store, Progress(name, fraction, step))
        on_progress(fraction, step)

    try:
        with steps.explained():
            store.use(new := prepare(store, file, vehicles, report, name))
        (store.folder / "progress.json").unlink(missing_ok=True)
        return new
    except MapError as error:
        _tell(store, Progress(name, error=str(error)))
        raise
    finally:
        lock.release()


def _lock(store: Store) -> FileLock:
    return FileLock(store.folder / ".adding", thread_local=False)


def _tell(store: Store, news: Progress) -> None:
    with suppress(OSError):  # On a full disk, the preparation has its own error to give.
        store.write("progress.json", msgspec.json.encode(news))


def _told(store: Store) -> Progress | None:
    try:
        return msgspec.json.decode((store.folder / "progress.json").read_bytes(), type=Progress)
    except FileNotFoundError:
        return None
