"""Links that need no account. A secret follows from the server's key, so only digests are kept."""

from base64 import urlsafe_b64encode
from collections.abc import Callable
from datetime import timedelta
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.views.decorators.cache import never_cache
from django_scopes import scopes_disabled

from planning.carriers.access import View
from planning.carriers.models import digest
from planning.carriers.scoping import carrier_scope, exclusive
from planning.network.models import Driver, Request

from .models import Link

TRACKING_LIFETIME = timedelta(days=180)


@exclusive()
def for_request(request: Request) -> Link:
    """The same one each time, and for all its legs. Asking for it prolongs it."""
    link = present(request=request.whole) or _new(request=request.whole)
    link.expires_at = timezone.now() + TRACKING_LIFETIME
    link.save()
    return link


@exclusive()
def for_driver(driver: Driver, days: int) -> Link:
    """It ends the driver's earlier one."""
    revoke(driver=driver)
    link = _new(driver=driver, expires_at=timezone.now() + timedelta(days=days))
    link.save()
    return link


def valid(**owner: Driver | Request) -> Any:
    return Link.objects.filter(**owner, expires_at__gt=timezone.now())


def present(**owner: Driver | Request) -> Link | None:
    """One that was made under another SECRET_KEY still works, but cannot be shown again."""
    return next((k for k in valid(**owner) if digest(_secret(k)) == k.secret_digest), None)


def revoke(**owner: Driver | Request) -> None:
    Link.objects.filter(**owner).delete()


def address_of(link: Link, asked: HttpRequest | None = None) -> str:
    """Empty if nothing tells the server's own address."""
    path = reverse("phone" if link.driver_id else "tracking:page", args=[_secret(link)])
    if settings.PUBLIC_URL:
        return f"{settings.PUBLIC_URL}{path}"
    return asked.build_absolute_uri(path) if asked else ""


def opened_by(owner: str) -> Callable[[View], View]:
    """The view gets the link's `driver` or `request`, and runs in the scope of its carrier."""

    def decorate(view: View) -> View:
        @login_not_required
        @never_cache
        @wraps(view)
        def opened(asked: HttpRequest, secret: str, **kwargs: Any) -> HttpResponse:
            with scopes_disabled():
                links = valid().filter(secret_digest=digest(secret)).exclude(**{owner: None})
                link = links.select_related("carrier", owner).first()
            if link is None:
                raise Http404
            with carrier_scope(link.carrier), timezone.override(link.carrier.zone):
                response = view(asked, getattr(link, owner), **kwargs)
            response["X-Robots-Tag"] = "noindex"
            return response

        return opened

    return decorate


def _new(**fields: Any) -> Link:
    link = Link(**fields)
    link.secret_digest = digest(_secret(link))
    return link


def _secret(link: Link) -> str:
    return urlsafe_b64encode(
        salted_hmac("link", link.pk.bytes, algorithm="sha256").digest()[:24]
    ).decode()
