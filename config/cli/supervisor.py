"""Keeps a server's children, its worker and OSRM, alive for exactly as long as itself."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

GRACE_SECONDS = 5


def keep_roads_running() -> None:
    from django.conf import settings

    from planning.maps import routers

    if not settings.OSRM_URL:
        routers.keep_running()


@contextmanager
def supervised_worker() -> Iterator[None]:
    leaving = Event()
    supervisor = Thread(target=_supervise, args=[leaving], name="supervisor")
    supervisor.start()
    try:
        yield
    finally:
        leaving.set()
        supervisor.join()


def _supervise(leaving: Event) -> None:
    worker = _start()
    while not leaving.wait(2):
        if worker.poll() is not None:
            print(f"The worker ended with status {worker.returncode}; restarting.", file=sys.stderr)
            worker = _start()
    worker.terminate()
    try:
        worker.wait(GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        worker.kill()
        worker.wait()


def _start() -> "subprocess.Popen[bytes]":
    # The pipe closes even if the server is killed. In a session of its own the worker does not
    # get the terminal's Ctrl-C as well as our signal.
    command = [sys.executable, "-P", "-m", "config", "worker", "--until-stdin-closes"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)
