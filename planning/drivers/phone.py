"""What a driver's link opens: the page, the worker that keeps it offline, its stops and reports."""

import json
from collections.abc import Iterator
from datetime import datetime, timedelta
from http import HTTPStatus
from typing import Any

from django.db.models import Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.utils import timezone
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from planning.carriers.api import error_body
from planning.carriers.errors import Refused
from planning.carriers.models import digest
from planning.carriers.scoping import current_carrier
from planning.dispatch import upkeep
from planning.dispatch.fleet import date_of
from planning.dispatch.forecast import Expected
from planning.dispatch.models import Tour
from planning.formats import NOTHING, long_date, time_near, window
from planning.network.models import Driver, Failure
from planning.orders import wording
from planning.tables.doors import door_of
from planning.tables.errors import Fault, TableError
from planning.tables.times import day_bounds
from planning.tracking import pictures, proofs
from planning.tracking.links import opened_by
from planning.tracking.models import Remark
from planning.tracking.views import checked

from . import duties, reports
from .duties import Turn
from .models import Duty
from .serializers import PhoneReportSerializer

SCRIPTS = ("store", "outbox", "changes", "pictures", "page")
SLACK = timedelta(minutes=30)


@opened_by("driver")
@require_safe
def page(request: HttpRequest, driver: Driver) -> HttpResponse:
    return HttpResponse(_page(driver))


def _page(driver: Driver) -> str:
    """It holds no stop, as a phone keeps it after its link has ended."""
    context = {
        "driver_id": driver.pk,
        "scripts": [f"phone/{name}.js" for name in SCRIPTS],
        "reasons": Failure.choices,
        "findings": Remark.choices,
        "most_photos": pictures.MOST_PHOTOS,
    }
    return render_to_string("drivers/phone.html", context)


@opened_by("driver")
@require_safe
def worker(request: HttpRequest, driver: Driver) -> HttpResponse:
    """Its text changes with any of the files, which makes a phone fetch them anew."""
    names = "groupage.css", "icon.svg", "phone/phone.css", *(f"phone/{n}.js" for n in SCRIPTS)
    files = {"version": digest(_page(driver))[:12], "files": ["./", *map(static, names)]}
    script = f'self.KEPT = {json.dumps(files)};\nimportScripts("{static("phone/worker.js")}");\n'
    return HttpResponse(script, "text/javascript")


@opened_by("driver")
@require_safe
def stops(request: HttpRequest, driver: Driver) -> HttpResponse:
    now = timezone.now()
    routes = [_route(turn, now) for turn in _turns(driver, now)]
    names = {"driver": driver.name, "carrier": current_carrier().name}
    return JsonResponse({**names, "now": round(1000 * now.timestamp()), "routes": routes})


@csrf_exempt  # No cookie counts here: the address is the secret.
@opened_by("driver")
@require_POST
def report(request: HttpRequest, driver: Driver) -> HttpResponse:
    """The answer gives no cause, which might name another vehicle or stop."""
    try:
        given = checked(PhoneReportSerializer, request)
        names = given.keys() & {"signed_by", "findings", "remarks", "signature", "photos"}
        evidence = proofs.evidence(**{name: given.pop(name) for name in names})
        stored = reports.receive(driver, evidence, **given)
    except TableError as error:
        return JsonResponse(error_body(error.faults), status=HTTPStatus.BAD_REQUEST)
    except Refused as refusal:
        return JsonResponse(error_body([Fault(str(refusal))]), status=HTTPStatus.TOO_MANY_REQUESTS)
    return JsonResponse({"key": stored.key, "state": "kept" if stored.conflict else "recorded"})


def _turns(driver: Driver, now: datetime) -> Iterator[Turn]:
    """Today's and tomorrow's."""
    today = date_of(now)
    days = today, today + timedelta(days=1)
    found = Duty.objects.filter(Q(day__in=days) | duties.lasting(now), driver=driver)
    if not (own := {duties.key_of(duty): duty for duty in found}):
        return
    upkeep.catch_up(now, max(today, *(day for *_, day in own)))
    units = Q(*(Q(vehicle=pk, number=number) for pk, number, _ in own), _connector=Q.OR)
    tours = Tour.objects.filter(units, Q(day=None) | Q(day=days[1]))
    earlier = Duty.objects.filter(units, duties.lasting(now))
    for turn in sorted(duties.turns(tours, earlier, now), key=lambda turn: turn.day):
        if duty := own.get(turn.key):
            if turn.day == today:
                duties.follow(duty, turn, SLACK)
            yield turn


def _route(turn: Turn, now: datetime) -> dict[str, Any]:
    noon = day_bounds(max(turn.day, date_of(now)), current_carrier().zone)[0] + timedelta(hours=12)
    shown = (stop for stop in turn.unit.stops if not stop.call.is_of_past_attempt)
    return {
        "day": turn.day,
        "title": long_date(turn.day, year=False, weekday=True),
        "vehicle": turn.unit.label,
        "opens": round(1000 * day_bounds(turn.day, current_carrier().zone)[0].timestamp()),
        "stops": [_stop(stop, noon) for stop in shown],
    }


def _stop(stop: Expected, noon: datetime) -> dict[str, Any]:
    call, request, place = stop.call, stop.call.request, stop.call.place
    door = door_of(request, place, call.is_pickup)  # type: ignore[arg-type]
    opens = request.ready if call.is_pickup else request.deliver_from
    hours = request.pickup_windows if call.is_pickup else request.delivery_windows
    times = window(opens, call.closes_at, place.zone, noon)
    warnings = {
        f"Dangerous goods: {request.un_number}": request.un_number,
        f"At most {request.max_minutes_aboard} min aboard": request.max_minutes_aboard,
        f"Not with {', '.join(request.not_with)}": request.not_with,
    }
    goods = wording.of_goods(request), *request.skills, *(w for w in warnings if warnings[w])
    state = "arrived" if call.arrived_at else "planned"
    return {
        "request": request.pk,
        "reference": request.reference,
        "action": call.action,
        "site": place.pk,
        "place": place.label,
        "address": door.line,
        # A position that is only the town's middle would lead to the wrong door.
        "target": (place.approximate and door.line) or f"{place.latitude},{place.longitude}",
        "is_approximate": place.approximate,
        "contact": door.contact,
        "phone": door.phone,
        "expected": time_near(stop.start, place.zone, noon, place.zone),
        "window": ", ".join(filter(None, [times.strip(NOTHING), hours or place.opening_hours])),
        "goods": ", ".join(filter(None, goods)),
        "instructions": " · ".join(filter(None, [request.instructions, door.notes])),
        "state": ("failed" if call.has_failed else "done") if call.completed_at else state,
    }
