"""Getting in: the first account, logging in, invitations and passwords."""

from ipaddress import ip_address
from typing import Any

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.models import User
from django.contrib.messages.views import SuccessMessageMixin
from django.core.cache import cache
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.http.request import split_domain_port
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.views.decorators.http import require_POST

from planning.carriers import services
from planning.carriers.access import MemberRequest
from planning.carriers.carrier import Work
from planning.carriers.forms import AccountForm, LoginForm, NewCarrierForm, ResetForm, submitted
from planning.carriers.middleware import switch_to
from planning.carriers.models import Role, digest

RESET_PAUSE = 5 * 60


class Login(auth.LoginView):
    template_name = "carriers/login.html"
    form_class = LoginForm

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if not User.objects.filter(is_active=True).exists() and not services.has_operator():
            return redirect("carriers:setup")
        return super().get(request, *args, **kwargs)


class PasswordChange(SuccessMessageMixin[Any], auth.PasswordChangeView):
    template_name = "carriers/password_change.html"
    success_url = reverse_lazy("carriers:account")
    success_message = "Your password is changed."


class PasswordReset(SuccessMessageMixin[Any], auth.PasswordResetView):
    template_name = "carriers/password_reset.html"
    email_template_name = "carriers/password_reset_email.txt"
    success_url = reverse_lazy("carriers:login")
    form_class = ResetForm
    # The same whatever happened, or a stranger would learn which accounts exist.
    success_message = (
        "If that address has an account, look for a link in its inbox. "
        "If none arrives, the mail may have failed: try again, or ask the operator."
    )

    def form_valid(self, form: Any) -> HttpResponse:
        """One mail an address in a while, so that nobody's inbox can be flooded."""
        pause = f"reset:{digest(form.cleaned_data['email'].lower())}"
        if not cache.add(pause, True, RESET_PAUSE):
            messages.success(self.request, self.success_message)
            return redirect(self.get_success_url())
        response = super().form_valid(form)
        if form.has_failed:
            cache.delete(pause)
        return response


class PasswordResetConfirm(SuccessMessageMixin[Any], auth.PasswordResetConfirmView):
    template_name = "carriers/password_reset_confirm.html"
    success_url = reverse_lazy("carriers:login")
    success_message = "Your password is set. Log in with it."

    def form_valid(self, form: Any) -> HttpResponse:
        lift_lockout(username=form.user.username.lower())
        return super().form_valid(form)


@login_not_required
@transaction.atomic
def setup(request: HttpRequest) -> HttpResponse:
    if services.has_operator():
        raise Http404
    if not _is_from_this_machine(request):
        return render(request, "carriers/setup.html", status=403)
    account = AccountForm(submitted(request))
    carrier = NewCarrierForm(
        submitted(request), prefix="carrier", initial={"kinds_of_work": [Work.ROUTES]}
    )
    if account.is_valid() and carrier.is_valid():
        account.instance.is_staff = account.instance.is_superuser = True
        operator = account.save()
        services.add_member(carrier.save(), operator, Role.OWNER)
        login(request, operator, settings.AUTHENTICATION_BACKENDS[-1])
        return redirect(settings.LOGIN_REDIRECT_URL)
    return render(request, "carriers/setup.html", {"account": account, "carrier": carrier})


def _is_from_this_machine(request: HttpRequest) -> bool:
    # Behind a proxy every request comes from loopback, but it names the public host.
    host, _ = split_domain_port(request.get_host())
    is_direct = host in ("localhost", "127.0.0.1", "[::1]")
    return is_direct and ip_address(request.META.get("REMOTE_ADDR") or "0.0.0.0").is_loopback


@login_not_required
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = services.find_invitation(secret)
    if invitation is None:
        return render(request, "carriers/join.html", status=404)
    form = AccountForm(submitted(request), invited=invitation.email)
    user = request.user if isinstance(request.user, User) else None
    if user and not invitation.is_for(user):
        context = {"invitation": invitation, "is_for_another": True}
        status = 403 if request.method == "POST" else 200
        return render(request, "carriers/join.html", context, status=status)
    if request.method == "POST" and (user or form.is_valid()):
        with transaction.atomic():
            membership = services.accept_invitation(invitation, user or form.save())
        if not user:
            login(request, membership.user, settings.AUTHENTICATION_BACKENDS[-1])
        switch_to(request, membership.carrier)
        messages.success(request, f"Welcome to {membership.carrier}.")
        return redirect(settings.LOGIN_REDIRECT_URL)
    return render(request, "carriers/join.html", {"invitation": invitation, "form": form})


def account(request: MemberRequest) -> HttpResponse:
    return render(request, "carriers/account.html")


@require_POST
def switch(request: MemberRequest) -> HttpResponse:
    for membership in request.memberships:
        if str(membership.carrier_id) == request.POST.get("carrier"):
            switch_to(request, membership.carrier)
            return redirect(settings.LOGIN_REDIRECT_URL)
    raise Http404
