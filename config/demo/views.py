from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from planning.carriers.access import MemberRequest, requires
from planning.carriers.errors import Refused
from planning.carriers.models import Role

from . import PASSWORD, courier
from .firms import COURIER, DOMAIN, LOGINS, carrier_id


def context(request: HttpRequest) -> dict[str, Any]:
    carrier = getattr(request, "carrier", None)
    return {
        "is_demo_courier": carrier is not None and carrier.pk == carrier_id(COURIER),
        "demo_logins": [(f"{login}@{DOMAIN}", PASSWORD, *rest) for login, rest in LOGINS.items()]
        * settings.DEMO,
    }


@requires(Role.DISPATCHER)
@require_POST
def inject_rush(request: MemberRequest) -> HttpResponse:
    if not context(request)["is_demo_courier"]:
        raise Refused("Only the demo's courier gets made-up orders.")
    courier.add_requests(timezone.now(), courier.RUSH)
    return redirect("dashboards:board")
