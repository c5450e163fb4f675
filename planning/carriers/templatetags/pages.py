"""Formats and small parts that every page uses."""

from datetime import datetime, timedelta
from decimal import Decimal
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

from planning.carriers.scoping import current_style
from planning.maps import store
from planning.tables.style import COMMA, MONTH_FIRST

register = template.Library()
NOTHING = "–"
_OTHER_MARKS = str.maketrans(",.", ".,")

# The library copies and writes out an icon's XML each time, and a page has dozens of icons.
register.simple_tag(lru_cache(maxsize=512)(lucide))


def _styled(digits: str) -> str:
    return digits.translate(_OTHER_MARKS) if current_style().decimal == COMMA else digits


@register.filter
def money(amount: Decimal | float | None, currency: str = "") -> str:
    return (
        NOTHING
        if amount is None
        else f"{_styled(f'{amount:,.2f}')}\N{NO-BREAK SPACE}{currency}".strip()
    )


@register.filter
def number(value: Decimal | float | None, decimals: int = 3) -> str:
    """With thousands marks, and no more decimals than it needs."""
    if value is None:
        return NOTHING
    text = f"{value:,.{decimals}f}"
    return _styled(text.rstrip("0").rstrip(".") if decimals else text)


@register.filter
def counted(count: int, noun: str) -> str:
    return f"{number(count, 0)} {noun}{'' if count == 1 else 's'}"


@register.filter
def percent(share: float | None, decimals: int = 0) -> str:
    return NOTHING if share is None else _styled(f"{share:.{decimals}%}")


@register.filter
def gain(share: float) -> str:
    """Never rounded down to nothing."""
    return f"less than {percent(0.001, 1)}" if 0 < share < 0.0005 else percent(share, 1)


@register.filter
def chance(probability: float | None) -> str:
    """Never rounded up to a certainty."""
    if probability is not None and 0.9995 <= probability < 1 - 1e-9:
        return percent(0.999, 1)
    return percent(probability, 1).replace(_styled(".0%"), "%")


@register.filter
def duration(span: timedelta) -> str:
    hours, minutes = divmod(round(span.total_seconds() / 60), 60)
    return f"{hours} h {minutes:02}" if hours else f"{minutes} min"


@register.filter
def moment(instant: datetime | None, zone: ZoneInfo | None = None) -> str:
    """In the given zone, or else the carrier's."""
    if instant is None:
        return NOTHING
    local = timezone.localtime(instant, zone)
    year = "" if local.year == timezone.now().year else f" {local.year}"
    is_month_first = current_style().dates == MONTH_FIRST
    day = f"{local:%b} {local.day}" if is_month_first else f"{local.day} {local:%b}"
    return f"{local:%a} {day}{year} {local:%H:%M %Z}"


@register.filter
def moment_in_cell(instant: datetime, zone: ZoneInfo | None = None) -> str:
    """A crowded table may break it between the day and the time, and nowhere else."""
    day, time, zone_name = moment(instant, zone).rsplit(" ", 2)
    parts = '<span class="nowrap">{}</span> <span class="nowrap">{} {}</span>'
    return format_html(parts, day, time, zone_name)


@register.filter
def clock(instant: datetime | None, zone: ZoneInfo | None = None) -> str:
    """It names the zone where that clock differs from the carrier's."""
    if instant is None:
        return NOTHING
    local = timezone.localtime(instant, zone)
    is_ours = local.utcoffset() == timezone.localtime(instant).utcoffset()
    return f"{local:%H:%M}" if is_ours else f"{local:%H:%M}\N{NO-BREAK SPACE}{local:%Z}"


@register.filter
def for_picker(instant: datetime | None, zone: ZoneInfo | None = None) -> str:
    return "" if instant is None else f"{timezone.localtime(instant, zone):%Y-%m-%dT%H:%M}"


@register.simple_tag
def time_near(instant: datetime, zone: ZoneInfo, near: datetime, near_zone: ZoneInfo) -> str:
    """The clock time alone if date and zone are those of `near`, which the reader has just seen."""
    local, known = instant.astimezone(zone), near.astimezone(near_zone)
    is_alike = (local.date(), local.utcoffset()) == (known.date(), known.utcoffset())
    return clock(instant, zone) if is_alike else moment(instant, zone)


@register.simple_tag
def window(opens: datetime | None, closes: datetime | None, zone: ZoneInfo, near: datetime) -> str:
    first, last = (at and time_near(at, zone, near, zone) for at in (opens, closes))
    if first and last:
        return f"{first}–{last}"
    return f"from {first}" if first else f"by {last}" if last else NOTHING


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
    return {"looks_up_addresses": bool(settings.NOMINATIM_URL), "has_map": bool(store.in_use())}
