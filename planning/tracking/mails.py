"""Mails to customers. They follow from how orders stand now, so none is out of date."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any

from django.conf import settings
from django.contrib.auth.models import User
from django.db.models import F, Q
from django.template.loader import render_to_string
from django.utils import timezone

from planning.carriers import mail
from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier, exclusive
from planning.carriers.services import audit
from planning.network.models import CUT_OFF, FollowUp, Request, Status
from planning.orders.transitions import CARRIED

from . import links
from .models import Mail, Mailing

EVERY = timedelta(seconds=30)
LATE_BY = timedelta(minutes=15)
NEWS_LASTS = timedelta(days=2)
RETRY_AFTER, MOST_ATTEMPTS = timedelta(minutes=15), 8
SUBJECTS = {
    Mail.Kind.PLANNED: "Your delivery {} is planned",
    Mail.Kind.LATE: "Your delivery {} is running late",
    Mail.Kind.DELIVERED: "Your delivery {} has been made",
}


@exclusive()
def configure(by: User | None, **kinds: bool) -> Mailing:
    if any(kinds.values()) and not settings.SENDS_EMAIL:
        raise Refused("This server sends no e-mail. Its operator can set EMAIL_URL.")
    mailing, now = Mailing.current(), timezone.now()
    if not mailing.delivered:
        mailing.since = now
    for kind, is_on in kinds.items():
        setattr(mailing, kind, is_on)
    chosen = [kind for kind in Mail.Kind.values if getattr(mailing, kind)]
    mailing.look_at = now if chosen else None
    mailing.save()
    audit(by, f"Set the mails to customers to: {', '.join(chosen) or 'none'}.")
    return mailing


def send_due() -> None:
    now, mailing = timezone.now(), Mailing.current()
    if not Mailing.objects.filter(look_at__lte=now).update(look_at=now + EVERY):
        return
    news = list(_news(mailing, now))
    earlier = Mail.objects.filter(request__in=_of_interest(now))
    known = {(m.request_id, m.kind, m.about, m.address): m for m in earlier}
    for request, kind, day in news:
        key = {"kind": kind, "about": str(day or ""), "address": request.notify_email}
        stored = known.get((request.pk, *key.values()))  # type: ignore[arg-type]
        if stored is None:
            stored, _ = Mail.objects.get_or_create(request=request, **key)
        if not stored.is_sent and _claim(stored) and _send(request, kind):
            Mail.objects.filter(pk=stored.pk).update(is_sent=True)


def _of_interest(now: datetime) -> Any:
    is_recent = Q(status__in=CARRIED) | Q(delivered_at__gte=now - NEWS_LASTS)
    return Request.orders().filter(is_recent).exclude(notify_email="")


def _news(mailing: Mailing, now: datetime) -> Iterator[tuple[Request, Mail.Kind, date | None]]:
    for request in _of_interest(now).select_related("destination"):
        expected, due, zone = request.expected_delivery, request.due, request.destination.zone
        if request.status == Status.DELIVERED:
            if mailing.delivered and request.delivered_at >= (mailing.since or now):
                yield request, Mail.Kind.DELIVERED, None
        elif request.failed or request.follow_up == FollowUp.RETURN or request.setback in CUT_OFF:
            continue
        elif expected is None:  # A subcontractor names no time. What was under way has lost its.
            if mailing.planned and not request.picked_up_at and (due or now) >= now:
                yield request, Mail.Kind.PLANNED, due and due.astimezone(zone).date()
        elif expected >= now:
            is_late = mailing.late and due and expected > due + LATE_BY
            if is_late or mailing.planned:
                kind = Mail.Kind.LATE if is_late else Mail.Kind.PLANNED
                yield request, kind, expected.astimezone(zone).date()


def _claim(stored: Mail) -> bool:
    now = timezone.now()
    is_due = stored.tried_at is None or stored.tried_at < now - RETRY_AFTER
    if not is_due or stored.attempts >= MOST_ATTEMPTS:
        return False
    this = Mail.objects.filter(pk=stored.pk, attempts=stored.attempts, is_sent=False)
    return bool(this.update(attempts=F("attempts") + 1, tried_at=now))


def _send(request: Request, kind: Mail.Kind) -> bool:
    link = links.address_of(links.for_request(request)) if settings.PUBLIC_URL else ""
    context = {"order": request, "kind": kind, "link": link, "carrier": current_carrier()}
    text = render_to_string("tracking/mail.txt", context)
    return mail.deliver(request.notify_email, SUBJECTS[kind].format(request), text)
