"""Adding, testing, pausing and deleting webhooks, for pages and the API alike."""

import base64
import secrets
from collections.abc import Iterable

import httpx
from django.contrib.auth.models import User
from django.db.models import Q
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.orders.lifecycle import last_number
from planning.tables.errors import TableError

from . import calling, sending
from .models import Delivery, Endpoint

MOST_ENDPOINTS = 5


@exclusive()
def add(url: str, kinds: Iterable[str], by: User) -> Endpoint:
    """It gets the events from now on."""
    if why := calling.why_unfit(url):
        raise TableError.of(why, "url")
    if Endpoint.objects.count() >= MOST_ENDPOINTS:
        raise Refused(f"You have {MOST_ENDPOINTS} webhooks already. Delete one first.")
    audit(by, f"Added a webhook to {httpx.URL(url).host}.")
    return Endpoint.objects.create(
        url=url,
        kinds=sorted(set(kinds)),
        secret=f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}",
        after_number=last_number(),
    )


def delete(endpoint: Endpoint, by: User) -> None:
    audit(by, f"Deleted the webhook to {httpx.URL(endpoint.url).host}.")
    endpoint.delete()


def pause(endpoint: Endpoint, is_paused: bool) -> None:
    """What happens meanwhile is sent afterwards."""
    Endpoint.objects.filter(pk=endpoint.pk).update(is_paused=is_paused)


def send_test(endpoint: Endpoint) -> Delivery:
    if endpoint.is_paused:
        raise Refused("This webhook is paused. Resume it first.")
    delivery = sending.new_delivery(endpoint, "test", timezone.now(), {})
    delivery.save()
    return delivery


def send_again(endpoint: Endpoint) -> int:
    """All that has not arrived, be it given up or waiting for its next attempt."""
    missing = Delivery.objects.filter(endpoint=endpoint, attempts__gt=0).exclude(number=None)
    missing = missing.filter(Q(answer=None) | ~Q(answer__range=(200, 299)))
    return missing.update(attempts=0, next_at=timezone.now())
