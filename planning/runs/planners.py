"""What the run machinery knows of a planner. Each planner's app registers one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from threading import Event
from typing import Any, Generic, TypeVar

import msgspec

from planning.solvers.control import Progress
from planning.tables.export import Grid

Input = TypeVar("Input")
Result = TypeVar("Result")
StoredRun = Any  # A row of `models.Run`, which builds on this module.


@dataclass(slots=True)
class Job:
    """A solver's link to its run. It lives in memory, so that reporting costs nothing."""

    seed: int
    interrupt: Event = field(default_factory=Event)
    progress: Progress = field(default_factory=lambda: Progress(0.0))
    phase: str = ""

    def report(self, progress: Progress) -> None:
        self.progress = progress


@dataclass(frozen=True, kw_only=True)
class Planner(Generic[Input, Result]):
    key: str
    label: str
    input_type: type[Input]
    result_type: type[Result]
    solve: Callable[[Input, Job], Result]  # Raises Refused for input that cannot be planned.
    summarise: Callable[[Result], str]
    warm_up: Callable[[], None]
    start_page: str  # Names of URLs.
    result_page: str
    accept: Callable[[StoredRun], object] | None = None  # None: its result is no proposal.
    withdraw: Callable[[StoredRun], None] | None = None  # None: accepting is final.
    # When the first of a proposal's work has to leave. None: the clock does not matter to it.
    accept_by: Callable[[Input, Result], datetime | None] = lambda given, result: None
    sheets: Callable[[StoredRun], Mapping[str, Grid]]
    # For a refused run: the label and address of another way to get a plan.
    remedy: Callable[[StoredRun], tuple[str, str] | None] = lambda run: None
    is_quick: Callable[[Input], bool] = lambda given: False  # Done within seconds.
    # Whether an old run still has a use, beyond any orders that it holds.
    is_in_use: Callable[[StoredRun], bool] = lambda run: False
    shows_money: bool = True  # Whether the best cost so far is in the carrier's currency.

    def as_stored(self, given: Input, result: Result) -> dict[str, Any]:
        """The fields of a run that its result decides."""
        return {
            "result": msgspec.to_builtins(result),
            "summary": self.summarise(result),
            "accept_by": self.accept_by(given, result),
        }


PLANNERS: dict[str, Planner[Any, Any]] = {}


def register(planner: Planner[Any, Any]) -> None:
    PLANNERS[planner.key] = planner
