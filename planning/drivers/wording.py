"""The roster's rules in a dispatcher's words."""

from collections import Counter
from collections.abc import Iterable, Mapping

from planning.carriers.errors import listed
from planning.fleet.driving_hours import DAILY_REST
from planning.formats import counted, number
from planning.tables.drivers import DriverRow

from .engine import rules
from .engine.rules import Obstacle, Work

REST_HOURS = DAILY_REST.seconds // 3600
# Of one driver, and of several.
SAID = {
    Obstacle.DEPOT: ("is of another depot", "are of another depot"),
    Obstacle.QUALIFICATION: ("lacks {needs}", "lack {needs}"),
    Obstacle.DAY_OFF: ("has the day off", "have the day off"),
    Obstacle.ABSENT: ("is absent", "are absent"),
    Obstacle.REST: (
        f"has other work within {REST_HOURS} hours of it",
        f"have other work within {REST_HOURS} hours of it",
    ),
    Obstacle.HOURS: ("would work over {hours}", "would work over {hours}"),
    Obstacle.DAYS: ("would have no day off that week", "would have no day off that week"),
}


def of_fault(obstacle: Obstacle, driver: DriverRow, work: Work) -> str:
    needs = " and ".join(rules.missing_qualifications(driver, work))
    hours = f"{number(rules.most_minutes(driver) / 60, 2)} hours that week"
    return f"{driver.name} {SAID[obstacle][0].format(needs=needs, hours=hours)}."


def why_nobody(work: Work, drivers: Iterable[DriverRow], own: Mapping[str, list[Work]]) -> str:
    if work.is_fixed:
        return "A dispatcher has left it without a driver."
    if work.is_settled:
        return "It has begun. Choose who is driving it."
    first = {d.name: next(rules.obstacles(d, work, own[d.name]), None) for d in drivers}
    barred = Counter(first.values())
    if free := [name for name, obstacle in first.items() if obstacle is None]:
        return f"Nobody is chosen yet. Free for it: {listed(free, 3)}."
    if not barred:
        return "You have no drivers yet."
    values = {"needs": " or ".join(work.needs), "hours": "the weekly hours"}
    parts = (
        f"{count} {SAID[obstacle][count > 1].format(**values)}"
        for obstacle in Obstacle
        if (count := barred.get(obstacle))
    )
    return f"Of your {counted(sum(barred.values()), 'driver')}, {', '.join(parts)}."
