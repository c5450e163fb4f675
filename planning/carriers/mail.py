"""E-mail, where the operator has set it up. Everything works without."""

import logging
from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mass_mail

logger = logging.getLogger(__name__)


def send(addresses: Iterable[str], subject: str, text: str) -> bool:
    """Whether it went out. Each gets a mail of their own, and so learns of no other."""
    subject = " ".join(subject.split())
    mails = [(subject, text, None, [address]) for address in addresses if address]
    try:
        return settings.SENDS_EMAIL and bool(send_mass_mail(mails))
    except OSError as error:  # Its text may name the addresses.
        logger.warning("E-mail could not be sent: %s", type(error).__name__)
        return False


def send_invitation(address: str, to_what: object, link: str) -> bool:
    text = f"You are invited to {to_what} on Groupage. This link works once, for seven days:"
    return send([address], f"Invitation to {to_what}", f"{text}\n\n{link}\n")


def context(request: object) -> dict[str, bool]:
    return {"sends_email": settings.SENDS_EMAIL}
