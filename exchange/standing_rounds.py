"""The round that starts by itself on every working day."""

import logging
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from planning.carriers.errors import Refused
from planning.carriers.scoping import carrier_scope, current_carrier
from planning.carriers.services import audit
from planning.orders.standing_orders import Calendar
from planning.runs import clock
from planning.tables.times import on_day

from . import services
from .models import Coalition, StandingRound

TIMES = ("starts", "offering_ends", "bidding_ends", "confirmation_ends")
logger = logging.getLogger(__name__)


def arrange(coalition: Coalition, by: User, **terms: Any) -> StandingRound:
    if any(terms[first] >= terms[then] for first, then in pairwise(TIMES)):
        raise Refused("The times must follow one another: start, offers, bids, confirmation.")
    defaults = terms | {"set_by": current_carrier()}
    audit(by, f"Set the standing round of “{coalition}”.")
    return StandingRound.objects.update_or_create(coalition=coalition, defaults=defaults)[0]


def end(coalition: Coalition, by: User) -> None:
    if StandingRound.objects.filter(coalition=coalition).delete()[0]:
        audit(by, f"Ended the standing round of “{coalition}”.")


def start_those_due(**_: Any) -> None:
    for standing in StandingRound.objects.select_related("set_by", "coalition"):
        try:
            with carrier_scope(standing.set_by):
                _start_if_due(standing)
        except Exception:  # One coalition must not hold up the others.
            logger.exception("%s could not start", standing)


def _start_if_due(standing: StandingRound) -> None:
    zone = standing.set_by.zone
    today = clock.now().astimezone(zone).date()
    starts, offers, bids, confirmation = (
        on_day(today, getattr(standing, name), zone) for name in TIMES
    )
    if standing.last_started == today or not starts <= clock.now() < offers:
        return
    holidays = Calendar().holidays

    def is_worked(day: date) -> bool:
        return str(day.isoweekday()) in standing.weekdays and day not in holidays

    ahead = (today + timedelta(days=n) for n in range(1, 366))
    with transaction.atomic():
        unstarted = StandingRound.objects.filter(pk=standing.pk).exclude(last_started=today)
        if unstarted.update(last_started=today) and is_worked(today):
            with suppress(Refused):  # Someone has started one by hand, or the partners have left.
                services.start_round(
                    standing.coalition,
                    None,
                    next(filter(is_worked, ahead)),
                    offers,
                    bids,
                    confirmation,
                )
