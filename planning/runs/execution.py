"""Executing a claimed run in a worker."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from threading import Event, Thread
from typing import Any

from django.db import DatabaseError, InterfaceError, OperationalError, connection

from planning.carriers.errors import Refused
from planning.carriers.scoping import carrier_scope
from planning.tables.errors import TableError

from .leases import Lease
from .models import Status
from .planners import Job
from .tracing import current_run

logger = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 0.5
PREPARING = "Preparing the planner. After an installation this takes a minute, once."
LOST_CONNECTION = OperationalError, InterfaceError
shutting_down = Event()


def execute(lease: Lease) -> None:
    job, traced = Job(lease.run.seed), current_run.set(lease.run.pk)
    try:
        logger.info("Attempt %s of %s begins", lease.run.attempt, lease.run.planner_key)
        with _heartbeat(lease, job):
            perform(lease, job)
    except LOST_CONNECTION:
        logger.warning("The database was lost, so the run will be tried again", exc_info=True)
        connection.close()
        with suppress(*LOST_CONNECTION):
            lease.abandon()
    finally:
        current_run.reset(traced)


def perform(lease: Lease, job: Job) -> None:
    """Solve, and store how it ended."""
    run = lease.run
    try:
        job.phase = PREPARING
        run.planner.warm_up()
        job.phase = ""
        with carrier_scope(run.carrier):
            result = run.planner.solve(run.typed_input, job)
            stored = run.planner.as_stored(run.typed_input, result)
    except LOST_CONNECTION:
        raise
    except (Refused, TableError) as refusal:
        _end(lease, job, Status.REFUSED, error=str(refusal))
    except Exception:
        logger.exception("Run %s failed", run.pk)
        error = "This is a fault in Groupage. The server's log has details."
        _end(lease, job, Status.FAILED, error=error)
    else:
        if job.interrupt.is_set():
            _end(lease, job, Status.STOPPED, **stored)
        else:
            _end(lease, job, Status.FINISHED, progress=1, **stored)


def _end(lease: Lease, job: Job, status: Status, **fields: Any) -> None:
    if not connection.in_atomic_block and connection.connection and not connection.is_usable():
        connection.close()  # It has dropped during the search.
    if job.interrupt.is_set() and shutting_down.is_set() and lease.renew(job):
        lease.give_back()
    elif lease.end(status, **fields):
        logger.info("It has ended as %s", status)


@contextmanager
def _heartbeat(lease: Lease, job: Job) -> Iterator[None]:
    """Renews the lease from a thread of its own, so that a long step does not lose it."""
    done = Event()

    def beat() -> None:
        while not done.wait(HEARTBEAT_SECONDS):
            try:
                if not lease.renew(job) or shutting_down.is_set():
                    job.interrupt.set()
            except (DatabaseError, InterfaceError):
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
