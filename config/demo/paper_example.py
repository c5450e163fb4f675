"""Table 4 of Berger and Schröder's paper, on a day to come."""

from datetime import date, datetime, time, timedelta

from planning.door_to_door.inputs import PLANNER_KEY
from planning.door_to_door.preferences import set_preference
from planning.network.models import Location, Request, Service

from .loading import import_rows

NETWORK = "Paper example"
# The paper names no places, so these positions are ours.
PLACES = (
    ("Shipper", 51.31, 9.49),
    ("Export warehouse", 50.55, 9.68),
    ("Export hub 1", 50.33, 7.53),
    ("Export hub 2", 50.98, 11.03),
    ("Import hub", 40.49, -3.57),
    ("Import warehouse", 40.63, -3.17),
    ("Consignee", 39.86, -4.02),
)
# By lane: the hours of departure, arrival and late arrival, the on-time chance, and the cost.
OPTIONS = {
    (1, 2): ((6, 7, 8, 0.95, 100), (6, 7.5, 8.5, 0.98, 90), (7, 8.5, 9, 0.9, 80)),
    (1, 3): ((7, 10, 11.5, 0.92, 250),),
    (1, 4): ((7, 10.5, 11.25, 0.99, 270),),
    (2, 3): ((7, 10, 11, 0.95, 100), (7.5, 11, 12, 0.98, 80), (9, 12, 12.5, 0.9, 70)),
    (2, 4): ((7, 10, 11, 0.95, 100), (7.5, 11, 12, 0.96, 65)),
    (3, 5): ((10, 14, 15, 0.95, 210), (11, 14, 15, 0.9, 200), (13, 15, 16, 0.5, 100)),
    (4, 5): ((10, 14, 15, 0.95, 210), (11, 14, 15, 0.9, 200), (12, 15, 16, 0.92, 200)),
    (5, 6): ((14, 15, 16, 0.9, 200), (15, 16, 17, 0.7, 100), (19, 20, 21, 0.45, 90)),
    (5, 7): ((15, 16.5, 17.5, 0.99, 250),),
    (6, 7): ((15, 16, 17, 0.9, 200), (16, 17, 17.5, 0.7, 100), (21, 21.5, 22, 0.45, 90)),
}


def load(today: date) -> None:
    """One example at a time: another day's departures would change the paper's figures."""
    if Service.objects.filter(
        network=NETWORK, departure_at__date__gte=today - timedelta(days=1)
    ).exists():
        return
    day = today + timedelta(days=3)

    def at(hours: float) -> datetime:
        return datetime.combine(day, time.min) + timedelta(hours=hours)

    sites = [(f"L{number}", *place, "Europe/Berlin") for number, place in enumerate(PLACES, 1)]
    import_rows(Location, [("code", "name", "latitude", "longitude", "time_zone"), *sites])
    for location in Location.objects.filter(code__in=[site[0] for site in sites]):
        set_preference(None, location, alpha=0.5, recovery_cost=0)
    header = (
        *("service", "origin", "destination", "departure", "arrival", "late_arrival"),
        *("on_time_probability", "cost", "network"),
    )
    rows = [
        (
            f"T{start}{end}-{number}",
            f"L{start}",
            f"L{end}",
            *map(at, option[:3]),
            *option[3:],
            NETWORK,
        )
        for (start, end), options in OPTIONS.items()
        for number, option in enumerate(options, 1)
    ]
    import_rows(Service, [header, *rows])
    columns = ("reference", "origin", "destination", "ready", "due", "planner")
    import_rows(Request, [columns, (f"PAPER{day:%y%m%d}", "L1", "L7", at(6), at(17), PLANNER_KEY)])
