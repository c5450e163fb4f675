"""The menu, in the order of a working day, with only what this carrier and this member use."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django import template
from django.urls import reverse

from planning.carriers.carrier import Work
from planning.carriers.models import Membership

register = template.Library()
ON_ROADS = Work.ROUTES, Work.HUBS, Work.EXCHANGE
BY_TIMETABLE = Work.HUBS, Work.DOOR_TO_DOOR, Work.EXPRESS


class Entry(NamedTuple):
    label: str
    icon: str
    page: str
    work: tuple[Work, ...] = tuple(Work)
    is_for: Callable[[Membership], bool] = lambda member: True
    tabs: tuple[str, ...] = ()  # Pages of its own that lie under other addresses.


SECTIONS = {
    "": [Entry("Overview", "layout-dashboard", "dashboards:overview")],
    "Orders": [
        Entry("Orders", "package", "requests:list"),
        Entry("Standing orders", "repeat", "standing-orders:list", tabs=("holidays:list",)),
    ],
    "Planning": [
        Entry("Routes", "route", "routes:start", ON_ROADS, lambda member: member.can_plan),
        Entry("Through hubs", "split", "through_hubs:home", (Work.HUBS,)),
        Entry("Door to door", "waypoints", "door_to_door:home", (Work.DOOR_TO_DOOR,)),
        Entry("Express", "plane", "express:home", (Work.EXPRESS,)),
        Entry("Consolidation", "ship", "consolidation:home", (Work.CONSOLIDATION,)),
        Entry("Roster", "calendar-range", "roster:week", ON_ROADS),
        Entry("Runs", "history", "runs:list"),
    ],
    "On the road": [
        Entry("Planning desk", "radio", "dashboards:board", ON_ROADS),
        Entry("From the drivers", "smartphone", "roster:reports", ON_ROADS),
        Entry("Departures", "plane-takeoff", "express:movements", BY_TIMETABLE),
    ],
    "Partners": [
        Entry("Exchange", "handshake", "exchange:home", (Work.EXCHANGE,)),
        Entry("Subcontractors", "contact", "subcontractors:list", ON_ROADS),
    ],
    "Reports": [
        Entry("Reports", "chart-column", "dashboards:margins"),
        Entry("Invoicing", "receipt", "invoicing:due", is_for=lambda member: member.sees_prices),
    ],
    "Settings": [
        Entry("Vehicles", "truck", "vehicles:list", ON_ROADS),
        Entry("Drivers", "id-card", "drivers:list", ON_ROADS),
        Entry("Locations", "map-pin", "locations:list"),
        Entry("Hubs", "warehouse", "hubs:list", (*BY_TIMETABLE, Work.CONSOLIDATION)),
        Entry("Timetable", "calendar-clock", "timetable:list", BY_TIMETABLE),
        Entry("Networks", "network", "dashboards:networks", BY_TIMETABLE),
        Entry("Distances", "ruler", "distances:list", ON_ROADS),
        Entry(
            "Prices",
            "tag",
            "rates:list",
            is_for=lambda member: member.sees_prices,
            tabs=("customers:list", "surcharges:list"),
        ),
    ],
}


@register.inclusion_tag("parts/menu.html", takes_context=True)
def menu(context: template.Context) -> dict[str, Any]:
    request = context["request"]
    member, work = request.membership, set(request.carrier.work)
    sections = {
        title: [(e, reverse(e.page)) for e in entries if work & set(e.work) and e.is_for(member)]
        for title, entries in SECTIONS.items()
    }
    above = {
        start: entry
        for entries in sections.values()
        for entry, url in entries
        for start in (url, *map(reverse, entry.tabs))
        if request.path == start or (start != "/" and request.path.startswith(start))
    }
    return {"sections": sections, "current": above and above[max(above, key=len)]}
