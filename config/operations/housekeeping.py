"""Clearing away what is no longer needed. Every step is safe to take twice, or side by side."""

import sqlite3
from contextlib import closing
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.cache import cache
from django.core.management import call_command
from django.utils import timezone
from django_scopes import scopes_disabled

from planning.accounts.models import Charge
from planning.carriers.models import Carrier, Invitation
from planning.carriers.scoping import carrier_scope, exclusive
from planning.dispatch import accuracy, amending
from planning.dispatch.models import Amendment, PastRoute, Timing
from planning.fleet.models import Booking
from planning.network.models import FINISHED, Import, Request, Upload
from planning.runs.models import ACTIVE, Run, Worker
from planning.tracking import proofs
from planning.tracking.models import Link
from planning.uploads import journal
from planning.uploads.services import LIFETIME as UPLOAD_LIFETIME
from planning.webhooks import sending as webhooks
from planning.webhooks.models import Delivery

EVERY_SECONDS = 3600
EMBEDDED = "sqla+sqlite:///"


def keep_house(**_: Any) -> None:
    if cache.get("housekeeping") or not cache.add("housekeeping", True, EVERY_SECONDS):
        return
    now = timezone.now()
    with scopes_disabled():
        Upload.objects.filter(created_at__lt=now - UPLOAD_LIFETIME).defer("content").delete()
        Import.objects.filter(created_at__lt=now - journal.LIFETIME).defer("rows").delete()
        Timing.objects.filter(at__lt=now - timedelta(days=accuracy.DAYS)).delete()
        Invitation.objects.filter(expires_at__lt=now).delete()
        Link.objects.filter(expires_at__lt=now).delete()
        Delivery.objects.filter(created_at__lt=now - webhooks.LOG_LASTS, next_at=None).delete()
    proofs.expire_photos()
    Worker.objects.filter(seen_at__lt=now - timedelta(days=1)).delete()
    call_command("clearsessions")
    _clear_embedded_broker()
    for carrier in Carrier.objects.all():
        with carrier_scope(carrier):
            amending.delete_ended()
            if settings.KEEP_RUNS_DAYS:
                prune_runs()


@exclusive()
def prune_runs() -> None:
    """An old run stays for as long as work rests on it."""
    now = timezone.now()
    old = Run.headers().filter(created_at__lt=now - timedelta(days=settings.KEEP_RUNS_DAYS))
    unfinished = Request.objects.exclude(status__in=FINISHED).exclude(commitment=None)
    old = old.exclude(status__in=ACTIVE).exclude(pk__in=unfinished.values("commitment"))
    old = old.exclude(pk__in=Booking.objects.filter(end__gt=now).values("commitment"))
    for run in old:
        if not run.planner.is_in_use(run):
            run.delete()
    Charge.objects.filter(voided_at__lt=now - timedelta(days=settings.KEEP_RUNS_DAYS)).delete()
    for model in (Amendment, PastRoute):
        model.objects.filter(day__lt=now.date() - timedelta(days=settings.KEEP_RUNS_DAYS)).delete()


def _clear_embedded_broker() -> None:
    """It never deletes the messages that it has delivered."""
    if settings.CELERY_BROKER_URL.startswith(EMBEDDED):
        path = settings.CELERY_BROKER_URL.removeprefix(EMBEDDED)
        with closing(sqlite3.connect(path, timeout=30)) as broker, broker:
            if broker.execute(
                "SELECT 1 FROM sqlite_master WHERE name = 'kombu_message'"
            ).fetchone():
                broker.execute("DELETE FROM kombu_message WHERE NOT visible")
