"""Telling the partners by e-mail what a round is waiting for, and until when."""

from typing import Any

from django.conf import settings
from django.db.models import F

from planning.carriers import mail
from planning.carriers.models import Membership, Role
from planning.carriers.scoping import carrier_scope
from planning.formats import moment

from .models import ASKS, Phase, Round


def announce_deadlines(**_: Any) -> None:
    if not settings.SENDS_EMAIL:
        return
    waiting = Round.objects.filter(phase__in=ASKS, trial=None).exclude(announced=F("phase"))
    for round in waiting.select_related("coalition").defer("pool"):
        if waiting.filter(pk=round.pk, phase=round.phase).update(announced=round.phase):
            _announce(round)


def _announce(round: Round) -> None:
    for partner in round.coalition.partners.select_related("carrier"):
        with carrier_scope(partner.carrier):
            seat = round.own_seat()
            if not round.awaits(seat) or (seat and seat.on_autopilot and not seat.needs_a_yes):
                continue
            planners = Membership.objects.filter(user__is_active=True).exclude(role=Role.VIEWER)
            until = moment(round.deadline, partner.carrier.zone)
            mail.send(
                planners.values_list("user__email", flat=True),
                f"{round}: {ASKS[Phase(round.phase)]}",
                f"{round.coalition} waits for {partner.carrier} until {until}.\n\n"
                f"{settings.PUBLIC_URL}{round.get_absolute_url()}\n",
            )
