"""What pages look up about the places and vehicles that a plan names."""

from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

from django import template

from planning.formats import clock
from planning.network.models import Location, Vehicle
from planning.tables.vehicles import shown_name, with_shown_names

register = template.Library()


@register.simple_tag(takes_context=True)
def vehicle_name(context: template.Context, title: str) -> str:
    """Of a vehicle or its route."""
    return shown_name(title, _counts(context).get(title.rpartition(" #")[0], 0))


@register.simple_tag(takes_context=True)
def naming_vehicles(context: template.Context, sentence: str) -> str:
    return with_shown_names(sentence, (name for name, n in _counts(context).items() if n == 1))


def _counts(context: template.Context) -> dict[str, int]:
    known = _known(context)
    if "counts" not in known:
        known["counts"] = dict(Vehicle.objects.values_list("name", "count"))
    counts: dict[str, int] = known["counts"]
    return counts


@register.simple_tag(takes_context=True)
def clock_at(context: template.Context, instant: datetime | None, code: str) -> str:
    """On the clock of that place."""
    known = _known(context)
    if "zones" not in known:
        known["zones"] = dict(Location.objects.order_by().values_list("code", "time_zone"))
    zone = known["zones"].get(code)
    return clock(instant, ZoneInfo(zone) if zone else None)


def _known(context: template.Context) -> dict[str, Any]:
    """One query for a page, however many rows ask."""
    known: dict[str, Any] = vars(context["request"]).setdefault("_known_names", {})
    return known
