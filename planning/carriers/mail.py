"""E-mail, where the operator has set it up. Everything works without."""

import logging
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from django.conf import settings
from django.core.cache import cache
from django.core.mail import send_mail
from django.utils import timezone

logger = logging.getLogger(__name__)

FAILURE_KEY = "mail-failure"
FAILURE_SHOWN_SECONDS = 7 * 24 * 3600


class Failure(NamedTuple):
    at: datetime
    cause: str
    has_sent_since: bool = False


def send(addresses: Iterable[str], subject: str, text: str) -> bool:
    """Whether all went out. Each gets a mail of their own, and so learns of no other."""
    if not settings.SENDS_EMAIL:
        return False
    sent = [deliver(address, subject, text) for address in addresses if address]
    return bool(sent) and all(sent)


def deliver(address: str, subject: str, text: str) -> bool:
    try:
        send_mail(" ".join(subject.split()), text, None, [address])
    except (OSError, ValueError) as error:  # Its text may name the address.
        cause = f"{type(error).__name__} {getattr(error, 'smtp_code', '')}".strip()
        logger.warning("E-mail could not be sent: %s", cause)
        cache.set(FAILURE_KEY, Failure(timezone.now(), cause), FAILURE_SHOWN_SECONDS)
        return False
    if (failure := last_failure()) and not failure.has_sent_since:
        cache.set(FAILURE_KEY, failure._replace(has_sent_since=True), FAILURE_SHOWN_SECONDS)
    return True


def last_failure() -> Failure | None:
    failure: Failure | None = cache.get(FAILURE_KEY)
    return failure


def send_invitation(address: str, to_what: object, link: str) -> bool:
    text = f"You are invited to {to_what} on Groupage. This link works once, for seven days:"
    return send([address], f"Invitation to {to_what}", f"{text}\n\n{link}\n")


def context(request: object) -> dict[str, bool]:
    return {"sends_email": settings.SENDS_EMAIL}
