"""The scenario's day, and short ways to fill it."""

from datetime import UTC, date, datetime, time, timedelta

from planning.network.models import Request
from planning.orders.commitments import record_status
from planning.runs.models import Run
from planning.runs.services import accept, withdraw
from planning.tables.export import to_csv
from tests.support import load, work

DAY = date(2026, 11, 18)
END = 12  # The hour of the backup. No part of the scenario goes beyond it.


def day(later):
    return DAY + timedelta(days=later)


def at(hours):
    return datetime.combine(DAY, time.min, UTC) + timedelta(hours=hours)


def add(reference, origin, destination, ready, due, weight_kg=100, **more):
    cells = {"reference": reference, "origin": origin, "destination": destination}
    cells |= {"ready": at(ready), "due": at(due), "weight_kg": weight_kg} | more
    load(Request, to_csv([list(cells), list(cells.values())]))
    return Request.objects.get(reference=reference)


def report(reference, *statuses):
    for status in statuses:
        record_status(Request.objects.get(reference=reference), status)


def finished(run):
    work()
    run = Run.objects.get(pk=run.pk)
    assert run.has_result, f"{run}: {run.error}"
    return run


def accepted(run, who):
    accept(run, who.user)
    return run


def withdrawn(run, who):
    withdraw(accepted(run, who), who.user)
    return run
