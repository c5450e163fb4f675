"""A plan as spreadsheets. The first holds every request, so that it can stand alone as CSV."""

from collections.abc import Container, Iterator, Sequence

from planning.fleet.results import RoutePlan
from planning.fleet.workload import Workload
from planning.tables import doors
from planning.tables.export import Grid
from planning.tables.reading.headers import EXTRA_PREFIX
from planning.tables.times import to_clock

from .current_plan import Standing
from .stop_lists import StopList, stop_lists

STOP_COLUMNS = (
    *("vehicle", "stop", "action", "reference", "customer", "location", "name", "time_zone"),
    *("arrival", "start", "departure", "km", "weight_kg", "volume_m3", "pallets", "reason"),
    *("loading_metres", *doors.COLUMNS, "customer_reference", "service_level", "un_number"),
    "instructions",
)
GOODS = (
    *("reference", "customer", "weight_kg", "volume_m3", "pallets", "loading_metres"),
    *("customer_reference", "service_level", "un_number", "instructions"),
)


def of_standing(standing: Standing) -> dict[str, Grid]:
    return sheets(standing.workload, standing.plan, standing.dropped)


def sheets(workload: Workload, plan: RoutePlan, dropped: Container[object] = ()) -> dict[str, Grid]:
    """Without the stops of the `dropped` requests. Times and totals stay as they were planned."""
    lists = stop_lists(workload, plan)
    stops = [row for stop_list in lists for row in _stops(stop_list)]
    stops = [row for row in stops if row.get("reference") not in dropped]
    for action, entries in (("subcontract", plan.subcontracted), ("left out", plan.unserved)):
        stops += [
            {
                "action": action,
                "reference": e.reference,
                "name": e.subcontractor,
                "reason": e.reason,
            }
            for e in entries
        ]
    extras = sorted({name for row in stops for name in row if name.startswith(EXTRA_PREFIX)})
    header = [*STOP_COLUMNS, *extras]
    return {
        "stops": [header, *([row.get(name) for name in header] for row in stops)],
        "routes": list(_routes(lists)),
    }


def _stops(stop_list: StopList) -> Iterator[dict[str, object]]:
    route, start, end = stop_list.route, stop_list.start, stop_list.end
    steps: list[dict[str, object]] = [
        {"action": "start", "departure": to_clock(route.departure, start.zone), "km": 0}
    ]
    for line in stop_list.lines:
        times = {
            n: to_clock(getattr(line.stop, n), line.place.zone)
            for n in ("arrival", "start", "departure")
        }
        goods = {n: getattr(line.request, n) for n in GOODS}
        goods |= zip(doors.COLUMNS, line.door.cells, strict=True)
        goods |= {EXTRA_PREFIX + title: text for title, text in line.request.extras}
        steps.append(
            {"action": line.stop.action.value, "km": round(line.stop.km, 1), **times, **goods}
        )
    if end:
        steps.append(
            {
                "action": "end",
                "arrival": to_clock(route.arrival, end.zone),
                "km": round(route.km, 1),
            }
        )
    for number, (step, place) in enumerate(zip(steps, stop_list.path, strict=True)):
        for pause in route.pauses_before(number - 1):
            span = {
                "start": to_clock(pause.start, place.zone),
                "departure": to_clock(pause.end, place.zone),
            }
            yield {
                "vehicle": route.title,
                "action": pause.kind,
                "time_zone": place.time_zone,
                **span,
            }
        where = {"location": place.code, "name": place.name, "time_zone": place.time_zone}
        yield {"vehicle": route.title, "stop": number, **where, **step}


def _routes(lists: list[StopList]) -> Iterator[Sequence[object]]:
    yield "vehicle", "requests", "departure", "hours", "km", "cost", "fill_percent"
    for stop_list in lists:
        route = stop_list.route
        yield (
            route.title,
            len(route.references),
            to_clock(route.departure, stop_list.start.zone),
            round(route.on_duty.total_seconds() / 3600, 2),
            round(route.km, 1),
            route.cost,
            None if route.fill is None else round(100 * route.fill),
        )
