"""Executing a claimed run in a worker."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

import msgspec
from django.db import DatabaseError, connection

from planning.carriers.errors import Refused
from planning.carriers.scoping import carrier_scope

from .leases import Lease
from .models import Status
from .planners import Job

logger = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 0.5
shutting_down = Event()


def execute(lease: Lease) -> None:
    job = Job(lease.run.seed)
    with _heartbeat(lease, job):
        perform(lease, job)


def perform(lease: Lease, job: Job) -> None:
    """Solve, and store how it ended."""
    run = lease.run
    try:
        with carrier_scope(run.carrier):
            result = run.planner.solve(run.typed_input, job)
        stored = {"result": msgspec.to_builtins(result), "summary": run.planner.summarise(result)}
    except Refused as refusal:
        lease.end(Status.REFUSED, error=str(refusal))
    except Exception:
        logger.exception("Run %s failed", run.pk)
        lease.end(Status.FAILED, error="This is a fault in Groupage. The server's log has details.")
    else:
        if not job.interrupt.is_set():
            lease.end(Status.FINISHED, progress=1, **stored)
        elif shutting_down.is_set() and lease.renew(job):
            lease.give_back()
        else:
            lease.end(Status.STOPPED, **stored)


@contextmanager
def _heartbeat(lease: Lease, job: Job) -> Iterator[None]:
    """Renews the lease from a thread of its own, so that a long step does not lose it."""
    done = Event()

    def beat() -> None:
        while not done.wait(HEARTBEAT_SECONDS):
            try:
                if not lease.renew(job) or shutting_down.is_set():
                    job.interrupt.set()
            except DatabaseError:
                logger.warning("Run %s could not renew its lease", lease.run.pk, exc_info=True)
                connection.close()
        connection.close()

    thread = Thread(target=beat, name=f"heartbeat-{lease.run.pk}")
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
