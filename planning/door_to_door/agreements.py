"""Agreeing with a partner on a place to hand freight over."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count

from planning.carriers.errors import Refused
from planning.carriers.models import Carrier
from planning.carriers.scoping import current_carrier
from planning.carriers.services import audit, new_invitation, valid_invitation
from planning.formats import number
from planning.network.models import Location
from planning.tables.globe import km_between

from .models import Agreement, Side

# Wide enough for the two ends of an airport or a port.
SAME_SITE_KM = 15


@transaction.atomic
def propose(location: Location, by: User | None) -> str:
    secret, fields = new_invitation(by)
    agreement = Agreement.objects.create(**fields)
    agreement.sides.create(carrier=current_carrier(), location=location)
    audit(by, f"Proposed to hand freight over at {location.label}.")
    return secret


def find_proposal(secret: str) -> Side | None:
    valid = Agreement.objects.filter(valid_invitation(secret))
    unanswered = valid.alias(count=Count("sides")).filter(count=1)
    return (
        Side.objects.filter(agreement__in=unanswered).select_related("carrier", "location").first()
    )


@transaction.atomic
def agree(secret: str, location: Location, by: User | None) -> None:
    list(Agreement.objects.select_for_update().filter(valid_invitation(secret)))
    theirs, carrier = find_proposal(secret), current_carrier()
    if theirs is None:
        raise Refused("This invitation has been used or has expired. Ask for a new one.")
    if theirs.carrier == carrier:
        raise Refused("This is your own invitation. Send it to your partner.")
    if theirs.carrier.currency != carrier.currency:
        raise Refused(
            f"{theirs.carrier} prices in {theirs.carrier.currency}, and you in {carrier.currency}."
        )
    if (km := km_between(location, theirs.location)) > SAME_SITE_KM:
        raise Refused(
            f"{location.label} is {number(km, 0)} km from the place proposed. Choose the same site."
        )
    if any(side.partner == theirs.carrier for side in Side.own().filter(location=location)):
        raise Refused(f"You have this agreement with {theirs.carrier} already.")
    theirs.agreement.sides.create(carrier=carrier, location=location)
    audit(by, f"Agreed to hand freight over with {theirs.carrier} at {location.label}.")


def end(side: Side, by: User) -> None:
    audit(by, f"Ended the hand-overs with {side.partner or 'nobody yet'} at {side.location.label}.")
    side.agreement.delete()


def in_force() -> list[tuple[Side, Carrier]]:
    """Each of our sides with its partner, as long as both price in one currency."""
    currency = current_carrier().currency
    return [
        (side, side.partner)
        for side in Side.own()
        if side.partner and side.partner.currency == currency
    ]
