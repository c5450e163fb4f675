"""Limits that hold over all processes, because they count in the database."""

import time
from typing import Any

from django.conf import settings
from django.db.models import Case, F, Q, When
from django.http import HttpRequest
from django_scopes import scopes_disabled
from rest_framework.throttling import BaseThrottle

from .models import Membership


class MemberThrottle(BaseThrottle):
    """By member, so that more tokens bring no more calls."""

    @scopes_disabled()
    def allow_request(self, request: Any, view: Any) -> bool:
        if not isinstance(request.auth, Membership):
            return True
        minute = int(time.time() // 60)
        has_room = ~Q(api_minute=minute) | Q(api_calls__lt=settings.API_CALLS_A_MINUTE)
        calls = Case(When(api_minute=minute, then=F("api_calls") + 1), default=1)
        member = Membership.objects.filter(has_room, pk=request.auth.pk)
        return bool(member.update(api_calls=calls, api_minute=minute))

    def wait(self) -> float:
        return 60 - time.time() % 60


def client_address(request: HttpRequest) -> str | None:
    """Behind a proxy, the address that it has added. Any before that one may be made up."""
    forwarded = request.headers.get("X-Forwarded-For", "") if settings.IS_BEHIND_PROXY else ""
    return forwarded.rpartition(",")[2].strip() or request.META.get("REMOTE_ADDR")


def login_name(request: HttpRequest, credentials: dict[str, str] | None) -> str:
    return ((credentials or request.POST).get("username") or "").lower()
