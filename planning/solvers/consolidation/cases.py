"""A problem from its JSON file."""

import msgspec

from .problem import Arrivals, BadProblem, Freight, Problem, Terminal, TripCost, TripModel


class _Destination(msgspec.Struct, forbid_unknown_fields=True):
    share: float
    truck_cost: float
    km: float | None = None


class _Rates(msgspec.Struct, forbid_unknown_fields=True):
    fixed: float = 0
    per_stop: float = 0
    per_km: float = 0


class _Case(msgspec.Struct, forbid_unknown_fields=True):
    horizon_days: int
    capacity: int
    freights_per_day: dict[int, float]
    release_days: dict[int, float]
    window_days: dict[int, float]
    destinations: dict[str, _Destination]
    trip_costs: tuple[TripCost, ...] = ()
    trip_cost_model: _Rates | None = None
    freights: tuple[Freight, ...] = ()


def read_case(content: bytes) -> Problem:
    try:
        case = msgspec.json.decode(content.removeprefix(b"\xef\xbb\xbf"), type=_Case)
    except (msgspec.DecodeError, UnicodeDecodeError) as error:
        raise BadProblem("", str(error)) from error
    if bool(case.trip_costs) == (case.trip_cost_model is not None):
        raise BadProblem("trip_costs", "Give either trip_costs or trip_cost_model.")
    rates, places = case.trip_cost_model or _Rates(), case.destinations.items()
    if rates.per_km and (unplaced := [name for name, place in places if place.km is None]):
        raise BadProblem("terminals", f"{unplaced[0]} has no km, which per_km needs.")
    return Problem(
        tuple(
            Terminal(name, place.share, place.truck_cost, place.km or 0) for name, place in places
        ),
        case.capacity,
        Arrivals.of(case.freights_per_day, case.release_days, case.window_days),
        TripModel(rates.fixed, rates.per_stop, rates.per_km),
        case.trip_costs,
        horizon_days=case.horizon_days,
        freights=case.freights,
    )
