"""Decoding VROOM's input, and refusing what is wrong or what we could not honour."""

import re
from collections.abc import Iterable
from itertools import pairwise

import msgspec
from msgspec.structs import replace

from .schema import Coordinates, Costs, Input, Matrices, Vehicle, Window


class BadVroomInput(Exception):
    def __init__(self, path: str, fault: str) -> None:
        super().__init__(f"{path}: {fault}" if path else fault)
        self.path = path


def read_input(content: bytes) -> Input:
    given = _as_vroom_takes_it(_decode(content))
    if given.options and given.options.checks_a_plan:
        raise BadVroomInput("options.c", "Groupage has no plan mode")
    if not given.jobs and not given.shipments:
        raise BadVroomInput("", "There are neither jobs nor shipments")
    _check_ids("jobs[{}]", (job.id for job in given.jobs))
    _check_ids("shipments[{}].pickup", (shipment.pickup.id for shipment in given.shipments))
    _check_ids("shipments[{}].delivery", (shipment.delivery.id for shipment in given.shipments))
    _check_amounts(given)
    _check_matrices(given)
    sizes = [len(own.durations) for own in given.own_matrices.values() if own.durations is not None]
    rows = min(sizes, default=None)
    for at, vehicle in enumerate(given.vehicles):
        _check_vehicle(given.own_matrices[vehicle.profile], rows, f"vehicles[{at}]", vehicle)
    for path, task in given.tasks.items():
        _check_windows(f"{path}.time_windows", task.time_windows)
        _check_place(rows, f"{path}.location", task.location, task.location_index)
    return given


def _decode(content: bytes) -> Input:
    try:
        return msgspec.json.decode(content.removeprefix(b"\xef\xbb\xbf"), type=Input)
    except msgspec.ValidationError as error:
        fault, _, where = str(error).partition(" - at `$")
        path = where.rstrip("`")
        if unknown := re.fullmatch("Object contains unknown field `(.*)`", fault, re.DOTALL):
            path, fault = f"{path}.{unknown[1][:100]}", "Groupage does not honour this field"
        raise BadVroomInput(path.removeprefix("."), fault) from error
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise BadVroomInput("", f"This is not valid JSON ({error})") from error


def _as_vroom_takes_it(given: Input) -> Input:
    """An empty profile is the usual one, and `amount` gives way to its newer names."""
    vehicles = (replace(vehicle, profile=vehicle.profile or "car") for vehicle in given.vehicles)
    jobs = (
        job if (job.delivery, job.pickup) == (None, None) else replace(job, amount=None)
        for job in given.jobs
    )
    return replace(given, vehicles=tuple(vehicles), jobs=tuple(jobs))


def _check_ids(path: str, ids: Iterable[int]) -> None:
    seen: dict[int, int] = {}
    for at, id in enumerate(ids):
        if seen.setdefault(id, at) != at:
            raise BadVroomInput(f"{path.format(at)}.id", f"{path.format(seen[id])} has this id too")


def _check_windows(path: str, windows: Iterable[Window]) -> None:
    ordered = sorted(windows)
    if any(opens > closes for opens, closes in ordered):
        raise BadVroomInput(path, "A window must not close before it opens")
    if any(first[1] >= second[0] for first, second in pairwise(ordered)):
        raise BadVroomInput(path, "Windows must not overlap")


def _check_amounts(given: Input) -> None:
    amounts = {f"shipments[{at}].amount": s.amount for at, s in enumerate(given.shipments)}
    amounts |= {f"vehicles[{at}].capacity": v.capacity for at, v in enumerate(given.vehicles)}
    for at, job in enumerate(given.jobs):
        amounts |= {f"jobs[{at}].{n}": getattr(job, n) for n in ("delivery", "pickup", "amount")}
    for at, vehicle in enumerate(given.vehicles):
        pauses = enumerate(vehicle.breaks)
        amounts |= {f"vehicles[{at}].breaks[{n}].max_load": pause.max_load for n, pause in pauses}
    size = len(given.vehicles[0].capacity)
    for path, amount in amounts.items():
        if amount is not None and len(amount) != size:
            raise BadVroomInput(path, f"Its length must be {size}, like vehicles[0].capacity")
    if sum(max(amount) for amount in amounts.values() if amount) >= 2**63:
        raise BadVroomInput("", "The amounts are too large to add up")


def _check_matrices(given: Input) -> None:
    if given.matrix is not None and given.matrices:
        raise BadVroomInput("matrix", "Give this or matrices, not both")
    for at, vehicle in enumerate(given.vehicles):
        if given.matrices and vehicle.profile not in given.matrices:
            fault = f"The matrices have no profile {vehicle.profile!r}"
            raise BadVroomInput(f"vehicles[{at}].profile" if at else "matrices", fault)
        if not given.matrices and given.matrix is None and vehicle.profile != "car":
            fault = "Without matrices there is only the profile car"
            raise BadVroomInput(f"vehicles[{at}].profile", fault)
    for profile, own in given.own_matrices.items():
        if given.matrices and own.durations is None:
            raise BadVroomInput(f"matrices.{profile}.durations", "This is required")
        size = len(own.durations or ())
        for name, matrix in msgspec.structs.asdict(own).items():
            if matrix is not None and {len(matrix), *map(len, matrix)} != {size}:
                where = f"matrices.{profile}.{name}" if given.matrices else "matrix"
                raise BadVroomInput(where, f"It must have {size} rows of {size} numbers")


def _check_vehicle(own: Matrices, rows: int | None, path: str, vehicle: Vehicle) -> None:
    ends = {"start": (vehicle.start, vehicle.start_index), "end": (vehicle.end, vehicle.end_index)}
    if not (named := {name: place for name, place in ends.items() if place != (None, None)}):
        raise BadVroomInput(path, "A vehicle needs a start or an end")
    for name, place in named.items():
        _check_place(rows, f"{path}.{name}", *place)
    _check_windows(f"{path}.time_window", [vehicle.time_window])
    _check_ids(path + ".breaks[{}]", (pause.id for pause in vehicle.breaks))
    for at, pause in enumerate(vehicle.breaks):
        _check_windows(f"{path}.breaks[{at}].time_windows", pause.time_windows)

    usual = Costs()
    needs_distances = {
        "costs.per_km": vehicle.costs.per_km != usual.per_km,
        "max_distance": vehicle.max_distance is not None,
    }
    needs_no_costs = needs_distances | {"costs.per_hour": vehicle.costs.per_hour != usual.per_hour}
    for name in filter(needs_no_costs.get, needs_no_costs):
        if own.costs is not None:
            raise BadVroomInput(f"{path}.{name}", "This cannot be combined with a matrix of costs")
        if name in needs_distances and own.durations is not None and own.distances is None:
            raise BadVroomInput(f"{path}.{name}", "This needs a matrix of distances")


def _check_place(
    rows: int | None, path: str, coordinates: Coordinates | None, index: int | None
) -> None:
    if rows is None:
        if coordinates is None:
            raise BadVroomInput(path, "Without matrices, this is required")
        for at, most in enumerate((180, 90)):
            if abs(coordinates[at]) > most:
                raise BadVroomInput(f"{path}[{at}]", f"Without matrices, this is at most ±{most}")
    elif index is None:
        raise BadVroomInput(f"{path}_index", "With matrices, this is required")
    elif index >= rows:
        raise BadVroomInput(f"{path}_index", f"The matrices have only {rows} rows")
