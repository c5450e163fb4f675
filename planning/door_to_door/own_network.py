"""The carrier in scope as the planner sees it. For workers: it brings in the compiler."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any

from planning.carriers.scoping import current_carrier
from planning.network.editing import places_of
from planning.network.models import Leg, Trip
from planning.scheduled import space, timetables
from planning.tables.departures import Departure, DepartureState
from planning.tables.places import Places
from planning.tables.requests import RequestRow

from .engine.delays import Delays, learn
from .engine.network import Network
from .inputs import DepartureKey
from .models import Preference
from .preferences import rescue_price
from .queries import Policy, Query

# Late freight still has to arrive, so the timetable is read on past the deadline.
HORIZON = timedelta(days=3)


def own_network(
    query: Query,
    late_cost: float | None = None,
    without: Collection[DepartureKey] = (),
    request: RequestRow | None = None,
) -> Network:
    """A partner's question has no `request`, and so no volume."""
    places = places_of()
    found = space.movements_between(query.ready, query.due + HORIZON, places)
    departures = list(_with_room_left((s for s in found if s.key not in without), request))
    preferences = {
        p.location.code if p.location else None: p
        for p in Preference.objects.select_related("location")
    }
    usual = preferences.get(None, Preference())

    def policy(preference: Preference) -> Policy:
        if late_cost is None:
            return preference.policy
        return replace(preference.policy, late_cost=late_cost, alpha=None)

    return Network(
        places,
        departures,
        _delays(current_carrier().pk, timetables.version(Trip), tuple(places.by_code.values())),
        policy(usual),
        {code: policy(preference) for code, preference in preferences.items() if code},
        rescue_price(query.origin),
    )


def _with_room_left(
    states: Iterable[DepartureState], request: RequestRow | None
) -> Iterator[Departure]:
    """Each with what is left as its capacity. The order's own booking is room for it."""
    booked = Leg.objects.filter(request__reference=request.reference if request else "")
    own = {leg.movement.key for leg in booked.select_related("movement__origin")}
    volume = (request and request.volume_m3) or Decimal(0)
    for state in states:
        departure, is_own = state.departure, state.key in own
        if is_own or state.has_room_for(Decimal(0), volume):
            room = None if is_own else state.free_kg
            if room != departure.row.capacity_kg:
                room = room and max(room, Decimal(0))
                departure = departure._replace(row=replace(departure.row, capacity_kg=room))
            yield departure


@lru_cache(maxsize=16)
def _delays(carrier_id: Any, version: tuple[Any, ...], locations: tuple[Any, ...]) -> Delays | None:
    """Learning takes seconds with a long history. The arguments say when it must be done again."""
    trip_count, _ = version
    return learn(timetables.trips(), Places(locations)) if trip_count else None
