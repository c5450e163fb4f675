import shutil
import tempfile
from pathlib import Path

from celery import current_app
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied
from django.db import DatabaseError, InterfaceError
from django.db.models import Count, Min, Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django_scopes import scopes_disabled

from exchange.models import Errand
from planning.carriers import mail
from planning.runs.models import ACTIVE, Run, Status, Worker

LEAST_FREE_BYTES = 50_000_000


@login_not_required
@never_cache
def healthz(request: HttpRequest) -> JsonResponse:
    try:
        workers = Worker.alive().count()
    except (DatabaseError, InterfaceError):
        return JsonResponse({"status": "no database"}, status=503)
    if _is_disk_full():
        return JsonResponse({"status": "disk full"}, status=503)
    return JsonResponse({"status": "ok", "workers": workers})


@never_cache
def status(request: HttpRequest) -> HttpResponse:
    """It names no run by its title, which may be a carrier's business."""
    if not getattr(request.user, "is_superuser", False):
        raise PermissionDenied("This is for the operator.")
    with scopes_disabled():
        active = Run.objects.filter(status__in=ACTIVE).order_by("carrier__name")
        queue = active.values("carrier__name").annotate(
            waiting=Count("pk", filter=Q(status=Status.QUEUED)),
            running=Count("pk", filter=Q(status=Status.RUNNING)),
            since=Min("created_at"),
        )
        failed = Run.objects.filter(status=Status.FAILED)
        failures = failed.values("pk", "carrier__name", "planner_key", "ended_at", "error")[:50]
        context = {"queue": list(queue), "failures": list(failures)}
    more = {
        "workers": Worker.alive(),
        "errands": Errand.objects.count(),
        "has_broker": _has_broker(),
        "mail_failure": mail.last_failure(),
        "is_disk_full": _is_disk_full(),
    }
    return render(request, "operator/status.html", context | more)


def _is_disk_full() -> bool:
    """Where the data is, and where uploads wait. Only a write shows a quota or a read-only disk."""
    database = settings.DATABASES["default"]
    folders = {settings.DATA_DIR, Path(tempfile.gettempdir())}
    if "sqlite" in database["ENGINE"]:
        folders.add(Path(database["NAME"]).parent)
    try:
        for folder in folders:
            with tempfile.TemporaryFile(dir=folder, buffering=0) as probe:
                probe.write(b"probe")
        return any(shutil.disk_usage(folder).free < LEAST_FREE_BYTES for folder in folders)
    except OSError:
        return True


def _has_broker() -> bool:
    try:
        with current_app.connection_for_write() as broker:
            return bool(broker.ensure_connection(max_retries=0))
    except Exception:  # Each broker has errors of its own.
        return False
