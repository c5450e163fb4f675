"""An accepted plan as it stands. Its run never changes, but the desk amends its routes."""

from collections.abc import Callable, Set
from dataclasses import dataclass
from typing import NamedTuple

from planning.fleet import days
from planning.fleet.results import RoutePlan
from planning.fleet.workload import Workload
from planning.runs.models import Run
from planning.tables.requests import RequestRow

from .acceptance import dropped_from
from .by_hand.draft import Fit


class Standing(NamedTuple):
    workload: Workload
    plan: RoutePlan
    dropped: Set[str] = frozenset()  # References that are on its routes, and no longer ours.
    is_from_desk: bool = False


@dataclass(slots=True)
class Desk:
    """Filled in by the app that has the desk. Each answers None for a run that it has not taken."""

    plan_of: Callable[[Run], Standing | None] = lambda run: None
    fits_into: Callable[[Run, RequestRow], list[Fit] | None] = lambda run, row: None


DESK = Desk()


def as_it_stands(run: Run) -> Standing:
    if run.accepted_at and (standing := DESK.plan_of(run)):
        return standing
    workload = days.described_now(run.typed_input.workload)
    return Standing(workload, run.typed_result, dropped_from(run))
