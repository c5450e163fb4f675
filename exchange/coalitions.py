"""Founding, joining and leaving a coalition, as the carrier in scope."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.dispatch import Signal

from planning.carriers.errors import Refused
from planning.carriers.scoping import current_carrier
from planning.carriers.services import audit, new_invitation, valid_invitation

from .models import ENDED, Coalition, CoalitionInvitation, Partner, Seat, StandingRound

autopilot_left = Signal()  # With the `coalition`, in the scope of the carrier that switched it off.


@transaction.atomic
def found(name: str, sharing_rule: str, by: User, is_at_cost: bool = False) -> Coalition:
    carrier = current_carrier()
    coalition = Coalition.objects.create(
        name=name, currency=carrier.currency, sharing_rule=sharing_rule, is_at_cost=is_at_cost
    )
    Partner.objects.create(coalition=coalition, carrier=carrier)
    audit(by, f"Founded the coalition “{coalition}”.")
    return coalition


def invite(coalition: Coalition, by: User) -> str:
    secret, fields = new_invitation(by)
    CoalitionInvitation.objects.create(coalition=coalition, **fields)
    audit(by, f"Made an invitation to the coalition “{coalition}”.")
    return secret


def find_invitation(secret: str) -> CoalitionInvitation | None:
    return CoalitionInvitation.objects.filter(valid_invitation(secret)).first()


@transaction.atomic
def join(secret: str, by: User) -> Coalition:
    invitation = find_invitation(secret)
    if not invitation or not invitation.delete()[0]:
        raise Refused("This invitation has been used or has expired. Ask for a new one.")
    coalition = invitation.coalition
    require_currency(coalition)
    _, is_new = Partner.objects.get_or_create(coalition=coalition, carrier=current_carrier())
    if not is_new:
        raise Refused(f"{current_carrier()} is in {coalition} already.")
    audit(by, f"Joined the coalition “{coalition}”.")
    return coalition


@transaction.atomic
def leave(coalition: Coalition, by: User) -> None:
    seats = Seat.objects.filter(
        round__coalition=coalition, carrier=current_carrier(), sits_out=False
    )
    if seats.exclude(round__phase__in=ENDED).exists():
        raise Refused("You are taking part in a round. Leave when it has ended.")
    coalition.partners.filter(carrier=current_carrier()).delete()
    StandingRound.objects.filter(coalition=coalition, set_by=current_carrier()).delete()
    audit(by, f"Left the coalition “{coalition}”.")


def set_autopilot(coalition: Coalition, is_on: bool, by: User) -> None:
    coalition.partners.filter(carrier=current_carrier()).update(autopilot=is_on)
    if not is_on:
        autopilot_left.send(Coalition, coalition=coalition)
    audit(by, f"Switched the autopilot {'on' if is_on else 'off'} in “{coalition}”.")


def set_rules(coalition: Coalition, by: User, **rules: Any) -> Partner:
    """Whom it refuses counts from the next pool that opens."""
    own = coalition.partners.filter(carrier=current_carrier())
    own.update(**rules)
    audit(by, f"Changed the rules for “{coalition}”.")
    return own.get()


def require_currency(coalition: Coalition) -> None:
    carrier = current_carrier()
    if carrier.currency != coalition.currency:
        raise Refused(
            f"{coalition} trades in {coalition.currency}, and {carrier} in {carrier.currency}."
        )
