"""This process's own OSRM servers, one for each graph: started, watched and stopped."""

import atexit
import logging
import socket
import subprocess
import time
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from threading import Event, Lock, Thread

from . import graphs, programs, store
from .errors import MapError
from .sizes import Size
from .store import Map

logger = logging.getLogger(__name__)

MOST_PLACES = 1000  # Sources or destinations in one query.
WATCH_SECONDS, START_SECONDS = 1.0, 120
REBUILD_SECONDS = 600  # After a build has failed.


@dataclass(slots=True)
class Router:
    child: "subprocess.Popen[str]"
    url: str

    @property
    def is_alive(self) -> bool:
        return self.child.poll() is None


_routers: dict[tuple[Map, Size], Router] = {}
_builds: dict[tuple[Map, Size], tuple[float, Future[None]]] = {}
_lock, _leaving = Lock(), Event()
_patience: float | None = None


def wait_at_most(seconds: float) -> None:
    """For a graph to be built. A page cannot wait as long as a worker can."""
    global _patience
    _patience = seconds


def url_of(of: Map, size: Size) -> str:
    """Raises TimeoutError if the graph has yet to be built, and that takes too long."""
    if not of.graph(size).exists():
        have_built(of, size).result(_patience)
    with _lock:
        for old in [key for key in _routers if not key[0].folder.exists()]:
            programs.stop(_routers.pop(old).child)
        if (router := _routers.get((of, size))) and not router.is_alive:
            logger.warning("OSRM ended with the status %s, and starts again", router.child.poll())
            programs.stop(_routers.pop((of, size)).child)
        if (of, size) not in _routers:
            _routers[of, size] = _start(of, size)
        return _routers[of, size].url


def have_built(of: Map, size: Size) -> Future[None]:
    """In the background, so that it goes on when whoever asked has stopped waiting."""

    def build(future: Future[None]) -> None:
        try:
            graphs.build(of, size)
            future.set_result(None)
        except Exception as error:
            logger.warning("The roads for %s could not be prepared: %s", size.name, error)
            future.set_exception(error)

    with _lock:
        began, future = _builds.get((of, size), (-REBUILD_SECONDS, None))
        if future is None or (future.done() and time.monotonic() > began + REBUILD_SECONDS):
            future = Future()
            _builds[of, size] = time.monotonic(), future
            Thread(target=build, args=[future], name="graph", daemon=True).start()
        return future


def keep_running() -> None:
    """From now on, for the map in use. Others start their servers as they need them."""
    Thread(target=_watch, name="routers", daemon=True).start()


@atexit.register
def stop_all(but: Map | None = None) -> None:
    with _lock:
        for key in [key for key in _routers if key[0] != but]:
            programs.stop(_routers.pop(key).child)


def _watch() -> None:
    atexit.register(_leaving.set)
    while not _leaving.is_set():
        current = store.in_use()
        stop_all(but=current)
        try:
            for size in current.sizes() if current else ():
                assert current
                url_of(current, size)
        except (MapError, OSError) as error:
            logger.warning("%s", error)
            _leaving.wait(30 * WATCH_SECONDS)
        _leaving.wait(WATCH_SECONDS)


def _start(of: Map, size: Size) -> Router:
    """Mapped files let all processes of a machine share one copy of a graph in memory."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = free.getsockname()
    program = programs.osrm_folder(of.folder.parent) / "bin/osrm-routed"
    options = "--mmap=1", f"--max-table-size={MOST_PLACES}", "--verbosity=NONE"
    where = f"--ip={address[0]}", f"--port={address[1]}"
    command = [program, *options, *where, of.graph(size) / graphs.NAME]
    child = programs.start(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    deadline = time.monotonic() + START_SECONDS
    while child.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), socket.create_connection(address, 1):
            return Router(child, "http://{}:{}".format(*address))
        time.sleep(0.02)
    programs.stop(child)
    raise MapError(f"OSRM does not start on the roads for {size.name}. Add the map again.")
