"""A carrier's settings, members, API tokens and audit trail."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from planning.carriers import mail, services
from planning.carriers.access import MemberRequest, requires
from planning.carriers.disclosures import table_of
from planning.carriers.errors import Refused
from planning.carriers.forms import (
    CarrierForm,
    InvitationForm,
    RoleForm,
    TokenForm,
    refuse_a_reload,
    submitted,
)
from planning.carriers.models import (
    ApiToken,
    AuditEntry,
    Carrier,
    Disclosure,
    Invitation,
    Membership,
    Role,
)
from planning.carriers.scoping import carrier_scope
from planning.carriers.signals import settings_changed


@requires(Role.OWNER)
def settings(request: MemberRequest) -> HttpResponse:
    # A copy, so that a refused name does not show in the menu.
    form = CarrierForm(submitted(request), instance=Carrier.objects.get(pk=request.carrier.pk))
    if form.is_valid():
        form.save()
        with carrier_scope(form.instance):
            settings_changed.send(Carrier)
        services.audit(request.user, "Changed the carrier's settings.")
        messages.success(request, "The settings are saved.")
        return redirect("carriers:settings")
    return render(request, "carriers/settings.html", {"form": form})


@never_cache
@requires(Role.OWNER)
def members(request: MemberRequest) -> HttpResponse:
    form, link = InvitationForm(submitted(request)), None
    if form.is_valid():
        refuse_a_reload(request)
        secret = services.invite(**form.cleaned_data, by=request.user)
        link = request.build_absolute_uri(reverse("carriers:join", args=[secret]))
        if mail.send_invitation(form.cleaned_data["email"], request.carrier, link):
            messages.success(request, "The invitation is on its way by e-mail.")
        elif mail.context(request)["sends_email"]:
            messages.error(request, "The e-mail could not be sent. Pass the link on yourself.")
        form = InvitationForm()
    context = {
        "form": form,
        "link": link,
        "roles": Role.choices,
        "members": Membership.objects.select_related("user"),
        "invitations": Invitation.objects.filter(expires_at__gt=timezone.now()),
    }
    return render(request, "carriers/members.html", context)


@requires(Role.OWNER)
@require_POST
def change_role(request: MemberRequest, id: UUID) -> HttpResponse:
    membership, form = get_object_or_404(Membership, pk=id), RoleForm(request.POST)
    if not form.is_valid():
        raise Refused("Choose one of the roles.")
    services.change_role(membership, form.cleaned_data["role"], by=request.user)
    messages.success(request, f"{membership.user} is now {membership.role}.")
    return redirect("carriers:account" if membership == request.membership else "carriers:members")


@requires(Role.OWNER)
@require_POST
def remove_member(request: MemberRequest, id: UUID) -> HttpResponse:
    membership = get_object_or_404(Membership, pk=id)
    services.remove_member(membership, by=request.user)
    messages.success(request, f"{membership.user} is removed.")
    return redirect("carriers:account" if membership.user == request.user else "carriers:members")


@requires(Role.OWNER)
@require_POST
def revoke_invitation(request: MemberRequest, id: UUID) -> HttpResponse:
    invitation = get_object_or_404(Invitation, pk=id)
    invitation.delete()
    services.audit(request.user, f"Revoked the invitation of {invitation}.")
    return redirect("carriers:members")


@never_cache
@requires(Role.VIEWER)
def tokens(request: MemberRequest) -> HttpResponse:
    form, secret = TokenForm(submitted(request)), None
    if form.is_valid():
        refuse_a_reload(request)
        secret = services.create_token(request.membership, form.cleaned_data["name"])
    context = {"form": form, "secret": secret, "tokens": _tokens_in_reach(request)}
    return render(request, "carriers/tokens.html", context)


@requires(Role.VIEWER)
@require_POST
def revoke_token(request: MemberRequest, id: UUID) -> HttpResponse:
    token = get_object_or_404(_tokens_in_reach(request), pk=id)
    token.delete()
    services.audit(request.user, f"Revoked the API token “{token}”.")
    messages.success(request, f"“{token}” no longer works.")
    return redirect("carriers:tokens")


def _tokens_in_reach(request: MemberRequest) -> QuerySet[ApiToken]:
    tokens = ApiToken.objects.select_related("membership__user")
    return tokens if request.membership.is_owner else tokens.filter(membership=request.membership)


@requires(Role.VIEWER)
def audit_trail(request: MemberRequest) -> HttpResponse:
    page = Paginator(AuditEntry.objects.all(), 50).get_page(request.GET.get("page"))
    return render(request, "carriers/audit.html", {"page": page})


@requires(Role.VIEWER)
def disclosures(request: MemberRequest) -> HttpResponse:
    page = Paginator(Disclosure.objects.defer("content"), 50).get_page(request.GET.get("page"))
    return render(request, "carriers/disclosures.html", {"page": page})


@requires(Role.VIEWER)
def disclosure(request: MemberRequest, id: UUID) -> HttpResponse:
    content = get_object_or_404(Disclosure, pk=id).content
    return JsonResponse(content, safe=False, json_dumps_params={"indent": 1})


@requires(Role.VIEWER)
def disclosure_table(request: MemberRequest, id: UUID) -> HttpResponse:
    message = get_object_or_404(Disclosure, pk=id)
    titles, rows = table_of(message)
    page = Paginator(rows, 200).get_page(request.GET.get("page"))
    context = {"message": message, "titles": titles, "page": page}
    return render(request, "carriers/disclosure.html", context)
