"""Express planning as a kind of run."""

from datetime import timedelta

from planning.carriers.errors import Refused
from planning.formats import counted, number
from planning.network.editing import places_of
from planning.runs.planners import Job, Planner
from planning.runs.slots import QUICK_SECONDS
from planning.scheduled import space
from planning.solvers.control import StoppingRule
from planning.solvers.cores import available_cores
from planning.tables.departures import periods

from . import acceptance, sheets
from .batch import span_of
from .current_plan import standing
from .inputs import PLANNER_KEY, Batch, Planned
from .learning import own_history

# The timetable is read this far past the last deadline, for late routes and orders with none.
LATE_HORIZON = timedelta(days=3)


def warm_up() -> None:
    from .engine import planning

    planning.warm_up()


def solve(given: Batch, job: Job) -> Planned:
    from .engine.planning import plan_batch

    job.phase = "Reading the timetable and the history"
    places, options = places_of(), given.options
    codes = {
        code for shipment in given.shipments for code in (shipment.origin, shipment.destination)
    }
    if missing := codes - places.by_code.keys():
        raise Refused(f"The location {min(missing)} was renamed or deleted meanwhile. Plan again.")
    spans = periods(span_of(shipment, LATE_HORIZON) for shipment in given.shipments)
    movements = [
        m for span in spans for m in space.movements_between(*span, places, options.network)
    ]
    history = own_history(places)
    job.phase = "Routing the orders"
    stop = StoppingRule(options.seconds, options.iterations, job.interrupt)
    plan = plan_batch(
        given.shipments,
        movements,
        places,
        history,
        options.settings,
        stop,
        seed=job.seed,
        threads=available_cores(),
        on_progress=job.report,
    )
    codes |= {
        code for movement in plan.movements for code in (movement.origin, movement.destination)
    }
    return Planned(plan, tuple(places[code] for code in sorted(codes)))


def summarise(planned: Planned) -> str:
    routed, unserved = planned.plan.routed, planned.plan.unserved
    parts = [f"{counted(len(routed), 'order')} routed"]
    if routed:
        parts.append(
            f"{number(sum(entry.hours for entry in routed) / len(routed), 1)} h on average"
        )
    if unserved:
        parts.append(f"{len(unserved):,} unserved")
    return ", ".join(parts)


PLANNER = Planner(
    key=PLANNER_KEY,
    label="Express",
    input_type=Batch,
    result_type=Planned,
    solve=solve,
    summarise=summarise,
    warm_up=warm_up,
    start_page="express:home",
    result_page="dashboards:express",
    accept=acceptance.accept,
    withdraw=acceptance.withdraw,
    accept_by=acceptance.accept_by,
    sheets=lambda run: sheets.of_plan(run.typed_input, standing(run).planned),
    is_quick=lambda given: given.is_repair or given.options.seconds <= QUICK_SECONDS,
    shows_money=False,
)
