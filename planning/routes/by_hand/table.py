"""A file with a plan made by hand: a row for each stop, in the order driven."""

from collections import defaultdict
from dataclasses import dataclass

from planning.fleet.workload import Workload
from planning.solvers.routing.plan import Action
from planning.solvers.routing.timed import OffDuty
from planning.tables.columns import Choice, Text
from planning.tables.errors import Fault, TableError, quoted
from planning.tables.reading.files import read_file
from planning.tables.table import Table

from .draft import Orders

# What else our own export lists, so that it can be changed and uploaded.
NO_STOPS = ("start", "end", "break", "rest", *OffDuty, "subcontract", "left out")


@dataclass(frozen=True, slots=True, kw_only=True)
class StopRow:
    vehicle: str = ""
    reference: str = ""
    action: str = ""


STOPS = Table(
    "stops",
    StopRow,
    (
        Text("vehicle", "Vehicle", max_length=140, help="Such as “Van #2”."),
        Text("reference", "Order"),
        Choice("action", "Action", choices=(*Action, *NO_STOPS)),
    ),
    rules=lambda context: (),
    examples=(("12 t box #1", "0041", "pickup"), ("12 t box #1", "0041", "delivery")),
    rows_may_repeat=True,
)


def read_orders(content: bytes, workload: Workload) -> Orders:
    """With no action, an order's first row is its pickup. With one row, it is delivered next."""
    rows = read_file(STOPS, content).checked().rows
    stops = {number: row for number, row in rows.items() if row.action not in NO_STOPS}
    if not any(row.reference for row in stops.values()):
        raise TableError.of("The file has no stops. It needs the columns vehicle and reference.")
    vehicles, references = _vehicles(workload), {row.reference for row in workload.requests}
    by_request: dict[str, list[int]] = defaultdict(list)
    faults = []
    for number, row in stops.items():
        if row.vehicle.casefold() not in vehicles:
            message = f"{quoted(row.vehicle)} is no free vehicle of that day. Write it like Van #2."
            faults.append(Fault(message, "vehicle", number))
        elif row.reference not in references:
            message = f"{quoted(row.reference)} is not an order of this plan."
            faults.append(Fault(message, "reference", number))
        else:
            by_request[row.reference].append(number)
    for reference, numbers in by_request.items():
        own = [stops[number] for number in numbers]
        stated = [row.action for row in own]
        is_in_order = stated in ([""], ["", ""], list(Action))
        if not is_in_order or len({vehicles[row.vehicle.casefold()] for row in own}) > 1:
            message = f"{quoted(reference)} needs one pickup and then one delivery, on one vehicle."
            faults.append(Fault(message, "reference", numbers[-1]))
    if faults:
        raise TableError(sorted(faults, key=lambda fault: fault.row or 0))
    orders: dict[str, list[tuple[str, Action]]] = defaultdict(list)
    for number, row in stops.items():
        first, *_, last = by_request[row.reference] * 2
        for action, at in ((Action.PICKUP, first), (Action.DELIVERY, last)):
            if at == number:
                orders[vehicles[row.vehicle.casefold()]].append((row.reference, action))
    return orders


def _vehicles(workload: Workload) -> dict[str, str]:
    """By any spelling. A vehicle that is the only one of its type needs no number."""
    names = {}
    for shift in workload.shifts:
        for name in shift.titles:
            names[name.casefold()] = names[name.casefold().replace(" #", " ")] = name
        if shift.vehicle.count == 1 and not shift.is_dated:
            names[shift.vehicle.name.casefold()] = shift.names[0]
    return names
