from collections.abc import Callable

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import rotate_token
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from .access import MemberRequest
from .actors import Source, acting_as
from .errors import Doubted, Refused
from .models import Carrier
from .scoping import carrier_scope
from .services import memberships_of

SESSION_KEY = "carrier"


def switch_to(request: HttpRequest, carrier: Carrier) -> None:
    request.session[SESSION_KEY] = str(carrier.pk)
    # A form still open in another tab must not be saved to the wrong carrier.
    rotate_token(request)


class CarrierMiddleware:
    """Puts the carrier that the user is working for in scope, and shows refusals as messages."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: MemberRequest) -> HttpResponse:
        request.memberships = memberships_of(request.user) if request.user.is_authenticated else []
        if not request.memberships:
            return self.get_response(request)
        by_carrier = {str(member.carrier_id): member for member in request.memberships}
        chosen = by_carrier.get(request.session.get(SESSION_KEY, ""))
        request.membership = chosen or request.memberships[0]
        request.carrier = request.membership.carrier
        request.has_lost_carrier = not chosen and SESSION_KEY in request.session
        if request.has_lost_carrier:
            switch_to(request, request.carrier)
        elif not chosen:
            request.session[SESSION_KEY] = str(request.carrier.pk)
        with (
            carrier_scope(request.carrier),
            timezone.override(request.carrier.zone),
            acting_as(Source.DISPATCHER, request.user.username, request.membership.sees_prices),
        ):
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Refused):
            return None
        back = request.headers.get("Referer", "")
        is_ours = url_has_allowed_host_and_scheme(back, request.get_host())
        if isinstance(error, Doubted):
            fields = [
                (name, v) for name, v in request.POST.items() if name != "csrfmiddlewaretoken"
            ]
            context = {"question": error, "fields": fields, "back": back if is_ours else "/"}
            return render(request, "doubt.html", context)
        messages.error(request, str(error))
        # Sending a refused GET back to its own address would loop.
        loops = request.method == "GET" and back == request.build_absolute_uri()
        return redirect(back if is_ours and not loops else "/")
