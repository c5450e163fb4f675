"""A large installation: how fast pages are, also during an import, and what a second worker gains.

    DATABASE_URL=postgres://…/empty BROKER_URL=redis://… python -m benchmarks.coalition pages
    GROUPAGE_DATA_DIR=empty python -m benchmarks.coalition import

Fills the database once, with carriers that have a year of requests each.
"""

import argparse
import os
import random
import socket
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from http.client import HTTPConnection
from itertools import chain
from typing import NamedTuple

from config.cli.manage import set_up_django

LISTS = ("/requests/", "/requests/?status=open", "/requests/?page=150", "/requests/?search=Bakery")
LISTS_OF_FEW = ("/locations/", "/vehicles/", "/runs/")


class Visitor(NamedTuple):
    cookie: str
    plan: str  # The address of a finished plan.


@contextmanager
def running(*arguments: str, core: int | None = None) -> Iterator[None]:
    with subprocess.Popen([sys.executable, "-m", *arguments], stderr=subprocess.DEVNULL) as process:
        if core is not None:  # It then searches on one thread.
            os.sched_setaffinity(process.pid, {sorted(os.sched_getaffinity(0))[core]})
        try:
            yield
        finally:
            process.terminate()


def until(condition: Callable[[], object]) -> None:
    while not condition():
        time.sleep(0.1)


def after(seconds: float) -> Callable[[], bool]:
    end = time.monotonic() + seconds
    return lambda: time.monotonic() > end


def browse(
    port: int, who: Visitor, is_over: Callable[[], bool], pause: float
) -> list[tuple[str, float]]:
    """The kind and the seconds of each page. A failure has the kind `error`."""
    chance, timings = random.Random(who.plan), []
    pages = {"list": (*LISTS, *LISTS_OF_FEW), "overview": ("/",), "result": (who.plan,)}
    while not is_over():
        time.sleep(chance.uniform(0, 2 * pause))
        kind, server = chance.choice(list(pages)), HTTPConnection("127.0.0.1", port)
        started = time.perf_counter()
        headers = {"Cookie": who.cookie, "Accept-Encoding": "gzip"}
        server.request("GET", chance.choice(pages[kind]), headers=headers)
        reply = server.getresponse()
        reply.read()
        timings.append((kind if reply.status == 200 else "error", time.perf_counter() - started))
    return timings


def together(
    port: int, visitors: list[Visitor], is_over: Callable[[], bool], pause: float
) -> dict[str, list[float]]:
    by_kind = defaultdict(list)
    with ThreadPoolExecutor(len(visitors)) as threads:
        for timings in threads.map(lambda who: browse(port, who, is_over, pause), visitors):
            for kind, taken in timings:
                by_kind[kind].append(1000 * taken)
    return by_kind


def report(title: str, by_kind: dict[str, list[float]]) -> None:
    print(f"{title}: {len(by_kind.pop('error', []))} errors")
    for kind, taken in [*sorted(by_kind.items()), ("all", [*chain(*by_kind.values())])]:
        median, high = statistics.median(taken), statistics.quantiles(taken, n=20)[-1]
        print(f"  {kind}: {len(taken)} pages, median {median:.0f} ms, 95% {high:.0f} ms")


@contextmanager
def web_server(visitors: list[Visitor], kind: str) -> Iterator[int]:
    with socket.create_server(("127.0.0.1", 0)) as holder:
        port = holder.getsockname()[1]

    def listens() -> bool:
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    options = f"--bind=127.0.0.1:{port}", f"--workers={2 * (os.cpu_count() or 1)}", "--threads=12"
    commands = {
        "gunicorn": ("gunicorn", "config.wsgi", *options),
        "serve": ("config", "serve", "--no-worker", f"--port={port}"),
    }
    with running(*commands[kind]):
        until(listens)
        together(port, visitors, after(10), 0)  # Each process loads its modules and templates.
        yield port


def time_import(port: int, visitors: list[Visitor], rows: int) -> None:
    """A worker imports the file of one more carrier, as it does any large upload."""
    from planning.runs.models import Worker

    from . import coalition_data

    with running("config", "worker"), ThreadPoolExecutor(1) as thread:
        until(Worker.alive().filter(is_compiling=False).exists)
        outcome = coalition_data.start_import(rows)
        started, importing = time.perf_counter(), thread.submit(outcome)
        report("During the import", together(port, visitors, importing.done, 1))
        print(f"{importing.result()}, in {time.perf_counter() - started:.0f} s")


def time_round(workers: int, carriers: int, iterations: int) -> None:
    from planning.runs.models import Worker

    from . import coalition_data

    with ExitStack() as stack:
        for number in range(workers):
            stack.enter_context(running("config", "worker", core=number))
        until(lambda: Worker.alive().count() == workers)
        time.sleep(15)  # A worker loads its kernels as it starts.
        whole, award = coalition_data.seconds_to_award(carriers, iterations, until)
        print(f"Workers: {workers}. The round: {whole:.1f} s, of which the award {award:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=("pages", "import", "round"))
    parser.add_argument("--server", choices=("gunicorn", "serve"), default="gunicorn")
    parser.add_argument("--rows", type=int, default=500_000, help="of the import")
    parser.add_argument("--carriers", type=int, default=50)
    parser.add_argument("--requests", type=int, default=500_000)
    parser.add_argument("--users", type=int, default=10)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--pauses", type=float, nargs="+", default=[1, 0], help="between pages")
    parser.add_argument("--partners", type=int, default=6, help="in the round")
    parser.add_argument("--iterations", type=int, default=50_000, help="of the round's searches")
    options = parser.parse_args()
    if not any(map(os.environ.get, ("DATABASE_URL", "GROUPAGE_DATA_DIR"))):
        parser.error("set DATABASE_URL, or GROUPAGE_DATA_DIR for SQLite")
    set_up_django()
    from . import coalition_data

    coalition_data.fill(options.carriers, options.requests)
    if options.what == "round":
        for workers in (1, 2):
            time_round(workers, options.partners, options.iterations)
        return
    visitors = [Visitor(*found) for found in coalition_data.visitors(options.users)]
    with web_server(visitors, options.server) as port:
        if options.what == "import":
            time_import(port, visitors, options.rows)
            return
        for pause in options.pauses:
            report(f"Pause {pause:g} s", together(port, visitors, after(options.seconds), pause))


if __name__ == "__main__":
    main()
