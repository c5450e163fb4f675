from typing import Any

from django.utils import timezone
from django_scopes import scopes_disabled

from planning.runs.tasks import aside, tick

from . import sending
from .models import Endpoint


@scopes_disabled()
def send_webhooks(**_: Any) -> None:
    """In any order, so that slow receivers cannot keep the threads to themselves."""
    for endpoint in sending.with_work(timezone.now()).select_related("carrier").order_by("?"):
        _start(endpoint)


def _start(endpoint: Endpoint) -> None:
    def serve() -> None:
        sending.serve(endpoint.pk)

    aside(endpoint.carrier, serve)


tick.connect(send_webhooks)
