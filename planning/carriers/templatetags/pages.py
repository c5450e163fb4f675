"""The formats as filters, and small parts that every page uses."""

from datetime import date, datetime
from functools import lru_cache
from typing import Any
from zoneinfo import ZoneInfo

from django import template
from django.conf import settings
from django.forms import BaseForm, BoundField
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django_tables2 import Table
from lucide.templatetags.lucide import lucide

from planning import formats
from planning.maps import store

register = template.Library()
# The library copies and writes out an icon's XML each time, and a page has dozens of icons.
register.simple_tag(lru_cache(maxsize=512)(lucide))


for name in ("money", "number", "counted", "percent", "gain", "chance", "duration"):
    register.filter(getattr(formats, name))
register.filter(formats.moment)
register.filter(formats.clock)
register.simple_tag(formats.time_near)
register.simple_tag(formats.window)


@register.filter(expects_localtime=True)
def day(value: date | None, parts: str = "year") -> str:
    """With any of the words "short", "weekday" and "year"."""
    write = formats.short_date if "short" in parts else formats.long_date
    return write(value, year="year" in parts, weekday="weekday" in parts) if value else ""


@register.filter
def moment_in_cell(instant: datetime, zone: ZoneInfo | None = None) -> str:
    """A crowded table may break it between the day and the time, and nowhere else."""
    day, time, zone_name = formats.moment(instant, zone).rsplit(" ", 2)
    parts = '<span class="nowrap">{}</span> <span class="nowrap">{} {}</span>'
    return format_html(parts, day, time, zone_name)


@register.filter
def for_picker(instant: datetime | None, zone: ZoneInfo | None = None) -> str:
    return "" if instant is None else f"{timezone.localtime(instant, zone):%Y-%m-%dT%H:%M}"


@register.filter
def plain_fields(form: BaseForm) -> list[BoundField]:
    return [field for field in form.visible_fields() if field not in advanced_fields(form)]


@register.filter
def advanced_fields(form: BaseForm) -> list[BoundField]:
    """Those that the form names in `advanced`, which most users never need."""
    return [form[name] for name in getattr(form, "advanced", ())]


@register.filter
def body_rows(table: Table) -> list[tuple[object, list[tuple[str, object]]]]:
    """Each record and its cells with their attributes, which `row.items` would work out anew."""
    attributes = {column.name: column.attrs["td"].as_html() for column in table.columns}
    return [
        (row.record, [(own, row.get_cell(name)) for name, own in attributes.items()])
        for row in table.paginated_rows
    ]


@register.inclusion_tag("parts/nav_link.html", takes_context=True)
def nav_link(context: template.Context, label: str, icon: str, name: str) -> dict[str, Any]:
    url, path = reverse(name), context["request"].path
    is_current = path == url or (url != "/" and bool(icon) and path.startswith(url))
    return {"label": label, "icon": icon, "url": url, "is_current": is_current}


@register.inclusion_tag("parts/address_credit.html")
def address_credit() -> dict[str, bool]:
    has_map = bool((found := store.in_use()) and not found.is_made_up)
    return {"looks_up_addresses": bool(settings.NOMINATIM_URL), "has_map": has_map}
