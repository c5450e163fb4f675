"""Who may open a page. Objects of other carriers need no check: the scope hides them."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django_htmx.middleware import HtmxDetails

from .models import Carrier, Membership, Role

View = Callable[..., HttpResponse]
NO_PRICES = "An owner has chosen that your role sees no prices or margins."


class MemberRequest(HttpRequest):
    """A request as a view behind `requires` sees it."""

    user: User
    htmx: HtmxDetails
    carrier: Carrier
    membership: Membership
    memberships: list[Membership]
    has_lost_carrier: bool  # The user's open pages are of a carrier that they have left since.


def requires(role: Role, prices: bool = False) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: MemberRequest, *args: Any, **kwargs: Any) -> HttpResponse:
            if not request.memberships:
                return redirect("carriers:account")
            if request.has_lost_carrier and request.method not in ("GET", "HEAD"):
                return render(request, "403_csrf.html", status=403)
            if not request.membership.may_act_as(role):
                raise PermissionDenied(f"This needs the role of {role}.")
            if prices and not request.membership.sees_prices:
                raise PermissionDenied(NO_PRICES)
            return view(request, *args, **kwargs)

        return guarded

    return decorate
