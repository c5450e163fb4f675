"""The carrier in scope as the planner sees it. For workers: it brings in the compiler."""

from collections.abc import Collection
from dataclasses import replace
from datetime import timedelta
from functools import lru_cache
from typing import Any

from planning.carriers.scoping import current_carrier
from planning.network import schedules
from planning.network.models import Trip
from planning.network.records import places_of
from planning.tables.places import Places

from .engine.delays import Delays, learn
from .engine.network import Network
from .inputs import DepartureKey
from .models import Preference
from .queries import Policy, Query

# Late freight still has to arrive, so the timetable is read on past the deadline.
HORIZON = timedelta(days=3)


def own_network(
    query: Query, late_cost: float | None = None, without: Collection[DepartureKey] = ()
) -> Network:
    places = places_of()
    departures = schedules.departures_between(query.ready, query.due + HORIZON, places)
    if without:
        departures = [
            d for d in departures if (d.row.service, d.row.origin, d.departs) not in without
        ]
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
        _delays(current_carrier().pk, schedules.version(Trip), tuple(places.by_code.values())),
        policy(usual),
        {code: policy(preference) for code, preference in preferences.items() if code},
        float(preferences.get(query.origin, usual).recovery_cost),
    )


@lru_cache(maxsize=16)
def _delays(carrier_id: Any, version: tuple[Any, ...], locations: tuple[Any, ...]) -> Delays | None:
    """Learning takes seconds with a long history. The arguments say when it must be done again."""
    trip_count, _ = version
    return learn(schedules.trips(), Places(locations)) if trip_count else None
