"""Who belongs to a carrier, and how they prove it."""

import secrets
from collections.abc import Iterable
from datetime import timedelta
from typing import Any

from django.apps import apps
from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django_scopes import scopes_disabled

from .errors import Refused
from .models import ApiToken, AuditEntry, Carrier, Invitation, Inviting, Membership, Role, digest
from .scoping import carrier_scope, exclusive

DEMO_DOMAIN = "demo.example"
INVITATION_LIFETIME = timedelta(days=7)


def audit(user: User | None, action: str) -> None:
    AuditEntry.objects.create(actor=user.username if user else "Groupage", action=action)


def may_enter(user: User) -> bool:
    """The demo's password is public, so its accounts work only in a server that runs the demo."""
    return user.is_active and (settings.DEMO or not user.username.endswith(f"@{DEMO_DOMAIN}"))


def has_operator() -> bool:
    return User.objects.filter(is_superuser=True).exists()


@scopes_disabled()
def memberships_of(user: User) -> list[Membership]:
    found = Membership.objects.filter(user=user).select_related("carrier", "user")
    return list(found.order_by("carrier__name"))


def add_member(carrier: Carrier, user: User, role: str) -> Membership:
    """Someone who is a member already keeps their role."""
    with carrier_scope(carrier):
        membership, is_new = Membership.objects.get_or_create(user=user, defaults={"role": role})
        if is_new:
            audit(user, f"Joined as {role}.")
    return membership


@exclusive()
def change_role(membership: Membership, role: str, by: User) -> None:
    membership.role = role
    membership.save(update_fields=["role"])
    _require_an_owner()
    if not membership.is_owner:
        end_invitations(membership.user, [membership.carrier])
    audit(by, f"Made {membership.user} {role}.")


@exclusive()
def remove_member(membership: Membership, by: User) -> None:
    membership.delete()
    _require_an_owner()
    end_invitations(membership.user, [membership.carrier])
    for invitation in Invitation.objects.all():
        if invitation.is_for(membership.user):
            invitation.delete()
    audit(by, f"Removed {membership.user}.")


def _require_an_owner() -> None:
    if not Membership.objects.filter(role=Role.OWNER).exists():
        raise Refused("A carrier needs an owner. Make someone else owner first.")


def new_invitation(by: User | None = None) -> tuple[str, dict[str, Any]]:
    """The secret for a link, and the fields to store, which hold only its digest."""
    secret = secrets.token_urlsafe(24)
    return secret, {
        "secret_digest": digest(secret),
        "expires_at": timezone.now() + INVITATION_LIFETIME,
        "invited_by": by,
    }


@scopes_disabled()
def end_invitations(maker: User, carriers: Iterable[Carrier]) -> None:
    """Of every kind. One from version 0.1.0 does not name its maker, and ends too."""
    now, theirs = timezone.now(), Q(invited_by=maker) | Q(invited_by=None)
    for model in apps.get_models():
        if issubclass(model, Inviting):
            there = {f"{model.carrier_path}__in": carriers, "expires_at__gt": now}
            model._default_manager.filter(theirs, **there).update(expires_at=now)


def valid_invitation(secret: str) -> Q:
    return Q(secret_digest=digest(secret), expires_at__gt=timezone.now())


@exclusive()
def invite(email: str, role: str, by: User) -> str:
    """It replaces an earlier invitation of that address."""
    secret, fields = new_invitation(by)
    Invitation.objects.filter(email__iexact=email).delete()
    Invitation.objects.create(email=email, role=role, **fields)
    audit(by, f"Invited {email} as {role}.")
    return secret


@scopes_disabled()
def find_invitation(secret: str) -> Invitation | None:
    return Invitation.objects.filter(valid_invitation(secret)).select_related("carrier").first()


@transaction.atomic
def accept_invitation(invitation: Invitation, user: User) -> Membership:
    with carrier_scope(invitation.carrier):
        valid = Invitation.objects.filter(pk=invitation.pk, expires_at__gt=timezone.now())
        deleted, _ = valid.delete()
    if not deleted:
        raise Refused("This invitation has been used or has ended. Ask for a new one.")
    return add_member(invitation.carrier, user, invitation.role)


def create_token(membership: Membership, name: str) -> str:
    """The token itself. Only its digest is stored."""
    secret = f"gp_{secrets.token_urlsafe(32)}"
    ApiToken.objects.create(membership=membership, name=name, secret_digest=digest(secret))
    audit(membership.user, f"Created the API token “{name}”.")
    return secret


@scopes_disabled()
def membership_of_token(secret: str) -> Membership | None:
    tokens = ApiToken.objects.select_related("membership__carrier", "membership__user")
    token = tokens.filter(secret_digest=digest(secret)).first()
    return token.membership if token and may_enter(token.membership.user) else None
