"""Limits that hold over all processes, because they count in the database."""

import re
import time
from collections import Counter
from contextlib import suppress
from threading import Lock
from typing import Any, ClassVar
from uuid import UUID

from django.conf import settings
from django.db import DatabaseError
from django.db.models import Case, F, When
from django.http import HttpRequest
from django_scopes import scopes_disabled
from rest_framework.throttling import BaseThrottle

from .locks import without_waiting
from .models import Membership

WRITES_A_LIMIT = 50
WITH_PORT = re.compile(r"\[(.+)\](?::\d+)?|([^:]+):\d+")


class MemberThrottle(BaseThrottle):
    """By member, so that more tokens bring no more calls.

    A process adds its calls to the stored count in batches, and only while the database is free,
    so that no read waits for a write.
    """

    _lock = Lock()
    _minute = 0
    _unstored: ClassVar[Counter[UUID]] = Counter()

    def allow_request(self, request: Any, view: Any) -> bool:
        if not isinstance(member := request.auth, Membership):
            return True
        minute, limit = int(time.time() // 60), settings.API_CALLS_A_MINUTE
        stored = member.api_calls if member.api_minute == minute else 0
        with self._lock:
            if minute != self._minute:
                MemberThrottle._minute = minute
                self._unstored.clear()
            if stored + self._unstored[member.pk] >= limit:
                return False
            self._unstored[member.pk] += 1
            if self._unstored[member.pk] * WRITES_A_LIMIT >= limit:
                self._store(member.pk, minute)
        return True

    @scopes_disabled()
    def _store(self, member: UUID, minute: int) -> None:
        count = self._unstored[member]
        calls = Case(When(api_minute=minute, then=F("api_calls") + count), default=count)
        with suppress(DatabaseError), without_waiting():
            Membership.objects.filter(pk=member).update(api_calls=calls, api_minute=minute)
            del self._unstored[member]

    def wait(self) -> float:
        return 60 - time.time() % 60


def client_address(request: HttpRequest) -> str | None:
    """Behind a proxy, the address that it has added. Any before that one may be made up."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.IS_BEHIND_PROXY else ""
    address = forwarded.rpartition(",")[2].strip()
    if found := WITH_PORT.fullmatch(address):
        return found[1] or found[2]
    return address or request.META.get("REMOTE_ADDR")


def login_name(request: HttpRequest, credentials: dict[str, str] | None) -> str:
    return ((credentials or request.POST).get("username") or "").lower()
