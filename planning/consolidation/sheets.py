"""Load lists and compared policies as spreadsheets."""

from planning.runs import clock
from planning.runs.models import Run
from planning.tables.export import Grid
from planning.tables.times import to_clock

from .inputs import Container
from .results import Policy, Way
from .sailings import dropped_from

COLUMNS = ("day", "way", "reference", "terminal", "terminal_name", "customer", "weight_kg", "due")


def lateness(run: Run, container: Container) -> str:
    """A list for a day to come holds containers whose deadline has not passed yet."""
    if not container.is_overdue:
        return ""
    due = container.request.due
    return "overdue" if due and due < (run.accepted_at or clock.now()) else "will be late"


def of_load_list(run: Run) -> dict[str, Grid]:
    """What is loaded comes first, in the order of the terminals."""
    given, gone = run.typed_input, dropped_from(run)
    places, order = given.corridor.places, given.corridor.problem.names
    pairs = sorted(
        zip(run.typed_result.entries, given.containers, strict=True),
        key=lambda pair: (list(Way).index(pair[0].way), order.index(pair[0].terminal)),
    )
    rows: list[tuple[object, ...]] = [(*COLUMNS, "note")]
    for entry, container in pairs:
        if entry.reference not in gone:
            request, place = container.request, places[entry.terminal]
            what = entry.reference, place.code, place.label, request.customer, request.weight_kg
            due = request.due and to_clock(request.due, place.zone)
            rows.append((given.day, entry.way.value, *what, due, lateness(run, container)))
    return {"load list": rows}


def of_policy(run: Run) -> dict[str, Grid]:
    policy: Policy = run.typed_result
    header = (
        *("policy", "cost_a_week", "cost_margin_95", "saving_a_week", "saving_margin_95"),
        *("fill", "stops_a_sailing", "trucked_a_week"),
    )
    rows = []
    for record in (policy.record, *policy.rivals):
        money = record.cost.mean, record.cost.margin, record.saving.mean, record.saving.margin
        figures = *money, record.fill, record.stops_a_sailing, record.trucked
        rows.append((record.name, *(round(figure, 2) for figure in figures)))
    curve = [(point.iteration, round(point.cost, 2)) for point in policy.curve]
    return {"policies": [header, *rows], "training": [("round", "cost_a_week"), *curve]}
