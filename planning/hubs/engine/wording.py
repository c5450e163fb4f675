"""Why an order is left out, and what is amiss with a network, in a dispatcher's words."""

from collections.abc import Collection, Iterable, Iterator
from typing import TYPE_CHECKING

from planning.formats import first_few
from planning.routes.wording import explain
from planning.solvers.hubs.menu import Obstacle
from planning.solvers.routing.reasons import Cause
from planning.solvers.routing.reasons import why_left_out as why_not_driven
from planning.tables.hubs import HubRow
from planning.tables.timetable import ServiceRow

from .model import why_direct
from .task import Task

if TYPE_CHECKING:
    from .model import HubModel

THROUGH_HUBS = {
    Obstacle.NO_FIRST_MILE: "no vehicle can collect it and bring it to a hub",
    Obstacle.NO_LAST_MILE: "no vehicle can deliver it from a hub",
    Obstacle.NO_CONNECTION: "no transfer or departure connects its collection with its delivery "
    "in time",
    Obstacle.TOO_LARGE: "each departure that would be in time has too little room for it",
    Obstacle.DEPARTURES_FULL: "the departures that would be in time are full with other freight",
    Obstacle.FLEET_BUSY: "the vehicles that could collect or deliver it have other work",
}
OF_THE_LOAD = (Cause.NO_VEHICLE, Cause.SKILLS, Cause.CAPACITY)
NO_MILES = (Obstacle.NO_FIRST_MILE, Obstacle.NO_LAST_MILE)


def why_left_out(model: "HubModel", index: int, obstacle: Obstacle) -> str:
    direct = explain(model.routing, index)
    if obstacle == Obstacle.DIRECT_ONLY:
        why = why_direct(model.task, model.workload.requests[index])
        return f"{direct}. It goes through no hub, since {why}"
    if obstacle in NO_MILES and why_not_driven(model.routing.problem, index).cause in OF_THE_LOAD:
        return direct
    return f"Through hubs, {THROUGH_HUBS[obstacle]}. Direct: {direct}"


def why_no_network(hubs: Collection[HubRow], services: Collection[ServiceRow]) -> str:
    """Empty if the hubs and the timetable go together. With no timetable, hubs still transfer."""
    if not hubs:
        return "There are no hubs. Name at least one of your locations as a hub."
    codes = {hub.location for hub in hubs}
    if not services or any({row.origin, row.destination} <= codes for row in services):
        return ""
    lanes = _some(f"{row.service} ({row.origin} to {row.destination})" for row in services)
    return (
        f"No service of the timetable runs from one hub to another. It has {lanes}, "
        f"and the hubs are {_some(codes)}."
    )


def warnings(task: Task) -> Iterator[str]:
    served = {code for trunk in task.trunks for code in (trunk.origin, trunk.destination)}
    if len(task.hubs) > 1 and (apart := {hub.location for hub in task.hubs} - served):
        yield f"On these days, no departure connects {_some(apart)} with another hub."


def _some(names: Iterable[str]) -> str:
    return first_few(sorted(set(names)), 5)
