"""For pages of the apps below this one, which know nothing of the roster."""

from typing import Any

import segno
from django import template
from django.utils.safestring import mark_safe

from planning.dispatch.fleet import date_of, day_of
from planning.drivers.models import Duty
from planning.drivers.serializers import LINK_DAYS
from planning.network.models import Driver
from planning.routes.stop_lists import StopList
from planning.tracking import links

register = template.Library()


@register.inclusion_tag("drivers/link.html", takes_context=True)
def phone_link(context: template.Context, driver: Driver) -> dict[str, Any]:
    request, link = context["request"], links.present(driver=driver)
    address = links.address_of(link, request) if link else ""
    colours = {"dark": "#000", "light": "#fff"}
    code = segno.make(address).svg_inline(omitsize=True, **colours) if link else ""
    return {
        "driver": driver,
        "link": link,
        "address": address,
        "code": mark_safe(code),
        "has_links": links.valid(driver=driver).exists(),
        "is_secure": address.startswith("https:"),
        "days": LINK_DAYS,
    }


@register.simple_tag
def with_drivers(lists: list[StopList]) -> list[tuple[StopList, str]]:
    """The rostered one, or else the vehicle's usual one."""
    days = {date_of(each.route.departure) for each in lists}
    near = Duty.objects.filter(day__in=days | {day - day.resolution for day in days})
    duties = {
        (str(duty), duty.day): duty for duty in near.select_related("vehicle__start", "driver")
    }
    vehicles = {duty.vehicle.name: duty.vehicle for duty in duties.values()}

    def driver(each: StopList) -> str:
        route, vehicle = each.route, vehicles.get(each.route.vehicle)
        if duty := vehicle and duties.get((route.name, day_of(vehicle, route.departure))):
            return duty.driver.name if duty.driver else ""
        return each.vehicle.driver if each.vehicle else ""

    return [(each, driver(each)) for each in lists]
