"""`groupage worker`: a Celery worker that executes runs."""

import argparse
import os
import signal
import sys
from threading import Thread

from planning.runs.slots import DEFAULT_SLOTS, QUICK_THREADS, slots

from .arguments import Commands, between
from .manage import set_up_django
from .supervisor import keep_roads_running

# A search asks for the interpreter lock thousands of times a second. Beside an import or the
# compiler it would wait Python's usual 5 ms each time, and its time would run out on a poor plan.
SWITCH_SECONDS = 0.0001


def add_command(commands: Commands) -> None:
    parser = commands.add_parser("worker", help="start a worker that executes runs")
    parser.add_argument(
        "--concurrency",
        type=between(int, 1, 100),
        default=DEFAULT_SLOTS,
        help="long runs at a time",
    )
    parser.add_argument("--until-stdin-closes", action="store_true", help=argparse.SUPPRESS)
    parser.set_defaults(run=work)


def work(options: argparse.Namespace) -> int:
    set_up_django()
    from config.celery import app

    slots.count, threads = options.concurrency, options.concurrency + QUICK_THREADS
    if hasattr(os, "nice"):
        os.nice(10)  # Where it shares the cores with a web server, pages go first.
    sys.setswitchinterval(SWITCH_SECONDS)
    keep_roads_running()
    if options.until_stdin_closes:
        Thread(target=_stop_when_stdin_closes, daemon=True).start()
    # Threads suffice: the solvers release the interpreter lock and keep their own time limits.
    app.worker_main(
        [
            *("--quiet", "worker", "--pool=threads", f"--concurrency={threads}"),
            *("--without-mingle", "--without-gossip", "--without-heartbeat"),
        ]
    )
    return 0


def _stop_when_stdin_closes() -> None:
    while os.read(sys.stdin.fileno(), 1024):
        pass
    os.kill(os.getpid(), signal.SIGTERM)
