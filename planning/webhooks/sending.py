"""From events to deliveries, and on to the receiver. The table of events is the outbox."""

from datetime import datetime, timedelta
from http import HTTPStatus
from typing import Any
from uuid import UUID

import msgspec
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from standardwebhooks import Webhook

from planning.carriers.services import audit
from planning.network.models import EventCounter, RequestEvent
from planning.orders.lifecycle import last_number
from planning.records.report_serializers import RequestEventSerializer

from . import calling
from .models import Delivery, Endpoint, Trouble

RETRY_AFTER = [timedelta(seconds=s) for s in (5, 60, 300, 1800, 7200, 18_000, 36_000, 36_000)]
LEASE = timedelta(minutes=2)  # Longer than any one call.
REST = timedelta(seconds=5)  # For a receiver that is down or overloaded.
TURN = timedelta(seconds=30)  # After which other endpoints get the thread.
BATCH = 500
LOG_LASTS = timedelta(days=30)


def with_work(now: datetime) -> QuerySet[Endpoint]:
    news = EventCounter.objects.filter(
        carrier=OuterRef("carrier"), last__gt=OuterRef("after_number")
    )
    due = Delivery.objects.filter(endpoint=OuterRef("pk"), next_at__lte=now)
    is_free = Q(busy_until=None) | Q(busy_until__lte=now)
    return Endpoint.objects.filter(is_free, Exists(news) | Exists(due), is_paused=False)


def serve(endpoint_id: UUID) -> None:
    """One worker at a time has an endpoint, so its events arrive in order unless one fails."""
    now, this = timezone.now(), Endpoint.objects.filter(pk=endpoint_id)
    if not with_work(now).filter(pk=endpoint_id).update(busy_until=now + LEASE):
        return
    rest = timedelta(0)
    for endpoint in this:
        _enqueue(endpoint)
        due = Delivery.objects.filter(endpoint=endpoint, next_at__lte=timezone.now())
        for delivery in due.order_by("attempts", "created_at", "number")[:BATCH]:
            if timezone.now() > now + TURN:
                break
            if not this.filter(is_paused=False).update(busy_until=timezone.now() + LEASE):
                break
            if not _attempt(endpoint, delivery):
                rest = REST
                break
    this.update(busy_until=timezone.now() + rest if rest else None)


def new_delivery(endpoint: Endpoint, type: str, at: object, data: Any, **more: Any) -> Delivery:
    body = msgspec.json.encode({"type": type, "timestamp": at, "data": data}).decode()
    own = {"endpoint": endpoint, "carrier_id": endpoint.carrier_id, "next_at": timezone.now()}
    return Delivery(type=type, body=body, **own, **more)


def _enqueue(endpoint: Endpoint) -> None:
    first = endpoint.after_number
    last = min(last_number(), first + BATCH)
    events = RequestEvent.objects.filter(number__gt=first, number__lte=last)
    events = events.filter(kind__in=endpoint.kinds) if endpoint.kinds else events
    with timezone.override("UTC"):
        described: list[Any] = [
            RequestEventSerializer(e).data for e in events.select_related("request", "place")
        ]
        deliveries = [
            new_delivery(endpoint, f"request.{e['kind']}", e["at"], e, number=e["number"])
            for e in described
        ]
    with transaction.atomic():
        if Endpoint.objects.filter(pk=endpoint.pk, after_number=first).update(after_number=last):
            Delivery.objects.bulk_create(deliveries)


def _attempt(endpoint: Endpoint, delivery: Delivery) -> bool:
    """Whether the receiver can be given the next one at once."""
    now = timezone.now()
    headers = {
        "content-type": "application/json",
        "user-agent": "Groupage",
        "webhook-id": str(delivery),
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(endpoint.secret).sign(str(delivery), now, delivery.body),
    }
    outcome = calling.call(endpoint.url, headers, delivery.body.encode())
    delivery.answer, trouble = (None, outcome) if isinstance(outcome, Trouble) else (outcome, "")
    is_over = delivery.has_arrived or delivery.number is None
    waits = [] if is_over else RETRY_AFTER[delivery.attempts :]
    Delivery.objects.filter(pk=delivery.pk).update(
        attempts=delivery.attempts + 1,
        tried_at=now,
        next_at=timezone.now() + waits[0] if waits else None,
        answer=delivery.answer,
        trouble=trouble,
    )
    if outcome == HTTPStatus.GONE:
        Endpoint.objects.filter(pk=endpoint.pk).update(is_paused=True)
        audit(None, "Paused a webhook, whose receiver answered 410 Gone.")
    return not trouble and outcome not in (429, 502, 503, 504)
