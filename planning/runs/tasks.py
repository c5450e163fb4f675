"""The Celery task that executes a run, and what a worker does besides."""

import gc
import logging
import os
import socket
from collections.abc import Callable
from contextlib import suppress
from threading import BoundedSemaphore, Event, Thread
from typing import Any
from uuid import UUID

from celery import shared_task, signals
from django.db import close_old_connections, connection
from django.db.models import QuerySet
from django.dispatch import Signal
from django.utils import timezone

from planning.carriers.inbox import apply_all_pending
from planning.carriers.models import Carrier
from planning.carriers.scoping import carrier_scope

from . import execution, leases
from .broker import send_after_commit
from .models import Worker
from .planners import PLANNERS
from .slots import slots

logger = logging.getLogger(__name__)

TICK_SECONDS = 2
# Sent by every worker, again and again, so receivers must act by conditional updates.
tick = Signal()
_compiling = Event()
_room_aside = BoundedSemaphore(24)  # Each of those threads has a database connection.


@shared_task(name=leases.TASK)
def execute_run(run_id: str) -> None:
    """For a long run the message only says that there is work: the fairest goes first."""
    if leases.is_quick(run_id):
        _execute(run_id)
        return
    while not execution.shutting_down.is_set() and (found := leases.next_long_run(slots.sated)):
        with slots.taken(found[1]) as has_room:
            if not has_room:
                return
            _execute(found[0])


def _execute(run_id: UUID | str) -> None:
    if lease := leases.claim(run_id):
        execution.execute(lease)


def resend_overdue(**_: Any) -> None:
    for run_id in leases.sweep():
        send_after_commit(leases.TASK, run_id)
    # A busy worker may have got the message that this one could act on.
    if slots.has_room and (found := leases.next_long_run(slots.sated)):
        send_after_commit(leases.TASK, found[0])


def show_life(**_: Any) -> None:
    now, state = timezone.now(), {"slots": slots.count, "is_compiling": _compiling.is_set()}
    if not Worker.objects.filter(pk=_name(), seen_at__gt=now - leases.LEASE / 3, **state).exists():
        Worker.objects.update_or_create(pk=_name(), defaults={"seen_at": now, **state})


def _name() -> str:
    return f"{socket.gethostname()}:{os.getpid()}"


tick.connect(show_life)
tick.connect(resend_overdue)
tick.connect(apply_all_pending)


@signals.worker_ready.connect
def start_housekeeping(**_: Any) -> None:
    _compiling.set()
    Thread(target=_warm_up, name="warm-up", daemon=True).start()
    Thread(target=_keep_ticking, name="tick", daemon=True).start()


@signals.worker_shutting_down.connect
def interrupt_runs(**_: Any) -> None:
    execution.shutting_down.set()


@signals.worker_shutdown.connect
def sign_off(**_: Any) -> None:
    with suppress(*execution.LOST_CONNECTION):
        Worker.objects.filter(pk=_name()).delete()


def _warm_up() -> None:
    try:
        for planner in PLANNERS.values():
            planner.warm_up()
    finally:
        _compiling.clear()
    gc.freeze()  # Or every full collection would walk through all that the compiler has loaded.


def _keep_ticking() -> None:
    while not execution.shutting_down.is_set():
        tick.send_robust(None)  # It logs what a receiver raises.
        execution.shutting_down.wait(TICK_SECONDS)
        close_old_connections()


def for_each_carrier(due: QuerySet[Any], job: Callable[[], object]) -> None:
    """For a receiver of `tick`: does the job in the scope of each row's carrier."""
    for carrier in [row.carrier for row in due.select_related("carrier")]:
        _do_for(carrier, job)


def aside(carrier: Carrier, job: Callable[[], object]) -> None:
    """For a job that waits for another server, and must hold up neither ticks nor runs.

    With no room it is left out, so it has to be one that the next tick finds again.
    """

    def work() -> None:
        try:
            _do_for(carrier, job)
        finally:
            _room_aside.release()
            connection.close()

    if _room_aside.acquire(blocking=False):
        Thread(target=work, name="aside", daemon=True).start()


def _do_for(carrier: Carrier, job: Callable[[], object]) -> None:
    try:
        with carrier_scope(carrier):
            job()
    except Exception:  # One carrier's trouble must not hold up the others.
        logger.exception("%s failed for carrier %s", job.__qualname__, carrier.pk)
