"""Messages that change their recipient's work, which only the recipient's own lock allows.

Taking that lock while holding the sender's could deadlock, so a message waits until the sender has
let go. One that cannot be applied then stays in the inbox, and workers try it again.
"""

import logging
from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django_scopes import scopes_disabled

from .actors import Source, acting_as
from .models import Carrier, Disclosure
from .scoping import after_exclusive, carrier_scope, exclusive

logger = logging.getLogger(__name__)

# By the kind of disclosure. Each is called in the recipient's scope.
HANDLERS: dict[str, Callable[[Disclosure], None]] = {}


def post(disclosure_id: UUID, to: Carrier) -> None:
    Disclosure.objects.filter(pk=disclosure_id).update(addressee=to.pk, is_pending=True)
    after_exclusive(partial(_apply_pending, to))


def apply_all_pending(**_: Any) -> None:
    for carrier in Carrier.objects.filter(pk__in=_pending().values("addressee")):
        _apply_pending(carrier)


def _apply_pending(recipient: Carrier) -> None:
    waiting = _pending().filter(addressee=recipient.pk)
    held_up: set[UUID] = set()  # Messages on one topic keep their order.
    for message in waiting.select_related("carrier").order_by("created_at"):
        if message.topic in held_up:
            continue
        try:
            with (
                carrier_scope(recipient),
                exclusive(),
                acting_as(Source.PARTNER, message.carrier.name),
            ):
                if waiting.filter(pk=message.pk).update(is_pending=False):
                    HANDLERS[message.kind](message)
        except Exception:  # The sender's own change has been stored, and must not look failed.
            logger.exception("Message %s could not be applied", message.pk)
            held_up.add(message.topic)


@scopes_disabled()
def _pending() -> QuerySet[Disclosure]:
    return Disclosure.objects.filter(is_pending=True)
