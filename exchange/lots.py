"""From a carrier's orders to anonymous lots, and from lots to something to plan. No Django."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from hashlib import sha256

from planning.fleet.results import RoutePlan
from planning.fleet.workload import Shift, Workload
from planning.routes.describing import describe
from planning.routes.encoding import Model
from planning.solvers.routing.plan import Plan, Route, Visit
from planning.tables.cents import CENT
from planning.tables.gazetteer import nearest_town
from planning.tables.places import LocationRow, Places
from planning.tables.requests import RequestRow

from .wire import Lot, Stop


def as_lot(row: RequestRow, places: Places, secret: str = "") -> Lot:
    """`secret` keeps a site's mark from giving its code away."""
    return Lot(
        _stop(
            places[row.origin],
            row.ready,
            row.pickup_until,
            row.pickup_minutes,
            row.pickup_windows,
            secret,
        ),
        _stop(
            places[row.destination],
            row.deliver_from,
            row.due,
            row.delivery_minutes,
            row.delivery_windows,
            secret,
        ),
        row.weight_kg,
        row.volume_m3,
        row.pallets,
        row.skills,
        row.loading_metres,
        bool(row.un_number),
    )


def _stop(
    place: LocationRow,
    opens: datetime | None,
    closes: datetime | None,
    minutes: Decimal | None,
    windows: str,
    secret: str,
) -> Stop:
    is_per_visit = minutes is None and place.handling_minutes
    visit = sha256(f"{secret} {place.code}".encode()).hexdigest()[:12] if is_per_visit else ""
    if minutes is None:
        minutes = place.handling_minutes or Decimal(0)
    town = nearest_town(place.latitude, place.longitude).name
    return Stop(
        town,
        place.latitude,
        place.longitude,
        place.time_zone,
        opens,
        closes,
        minutes,
        place.opening_hours,
        windows,
        visit,
    )


def from_then_on(shifts: Iterable[Shift], settled: datetime) -> list[Shift]:
    """No route can leave before the round has settled."""
    start = settled.replace(microsecond=0)
    left = (shift for shift in shifts if shift.end is None or shift.end > start)
    return [replace(shift, start=max(shift.start, start)) for shift in left]


def rounding_slack(bids: int) -> Decimal:
    """So much may look like a loss and be none, since bids and routes are rounded apart."""
    return CENT * (1 + bids)


def label(index: int) -> str:
    return f"Lot {index + 1}"


def as_location(stop: Stop) -> LocationRow:
    return LocationRow(
        code=f"@{stop.latitude},{stop.longitude},{stop.time_zone},{stop.opening_hours}{stop.visit}",
        name=stop.town,
        latitude=stop.latitude,
        longitude=stop.longitude,
        time_zone=stop.time_zone,
        handling_minutes=stop.minutes if stop.visit else None,
        opening_hours=stop.opening_hours,
    )


def as_request(lot: Lot, reference: str) -> RequestRow:
    return RequestRow(
        reference=reference,
        origin=as_location(lot.pickup).code,
        destination=as_location(lot.delivery).code,
        ready=lot.pickup.opens,
        pickup_until=lot.pickup.closes,
        deliver_from=lot.delivery.opens,
        due=lot.delivery.closes,
        weight_kg=lot.weight_kg,
        volume_m3=lot.volume_m3,
        pallets=lot.pallets,
        loading_metres=lot.loading_metres,
        pickup_minutes=None if lot.pickup.visit else lot.pickup.minutes,
        delivery_minutes=None if lot.delivery.visit else lot.delivery.minutes,
        skills=lot.skills,
        un_number="undisclosed" * lot.is_dangerous,
        pickup_windows=lot.pickup.windows,
        delivery_windows=lot.delivery.windows,
    )


def with_lots(own: Workload, lots: Sequence[Lot], references: Iterable[str] = ()) -> Workload:
    """The carrier's own vehicles, with the lots in place of its orders."""
    names = list(references) or [label(index) for index in range(len(lots))]
    sites = dict.fromkeys(as_location(stop) for lot in lots for stop in (lot.pickup, lot.delivery))
    requests = tuple(as_request(lot, name) for lot, name in zip(lots, names, strict=True))
    own_codes = {(place.latitude, place.longitude): place.code for place in own.locations}
    aliases = {s.code: own_codes.get((s.latitude, s.longitude), s.code) for s in sites}
    travel = replace(own.travel, aliases=aliases)
    return replace(own, locations=(*own.locations, *sites), requests=requests, travel=travel)


def planned(
    pool: Workload, lots: Sequence[int], routes: Sequence[Route]
) -> tuple[Workload, RoutePlan]:
    """Routes over some lots of the pool, checked, as a plan of those lots alone."""
    rows = tuple(pool.requests[index] for index in lots)
    position = {index: at for at, index in enumerate(lots)}
    renumbered = tuple(
        Route(route.vehicle_type, tuple(Visit(position[v.request], v.action) for v in route.visits))
        for route in routes
    )
    model = Model(replace(pool, requests=rows))
    workload = replace(
        model.workload, locations=tuple(model.places[code] for code in dict.fromkeys(model.codes))
    )
    return workload, describe(model, Plan(renumbered))
