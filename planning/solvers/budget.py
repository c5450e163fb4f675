"""How much of its stopping rule a search has used up."""

import math
import time
from dataclasses import replace
from threading import Event

from .control import Progress, ProgressCallback, StoppingRule


class Budget:
    """One search's iterations, and the clock that it shares with the others."""

    def __init__(self, stop: StoppingRule, started: float, abandoned: Event) -> None:
        self._stop, self._started, self._abandoned = stop, started, abandoned
        self.iterations = 0

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def seconds_left(self) -> float:
        limit = self._stop.seconds
        return math.inf if limit is None else max(0.0, limit - self.seconds)

    @property
    def is_cut_short(self) -> bool:
        """Whether even work that takes no iterations has to end."""
        return self._stop.interrupt.is_set() or self._abandoned.is_set() or not self.seconds_left

    @property
    def spent(self) -> float:
        """From 0 to 1, by whichever limit is nearer."""
        if self.is_cut_short:
            return 1.0
        limits = (self.seconds, self._stop.seconds), (self.iterations, self._stop.iterations)
        return max(
            used / limit if used < limit else 1.0 for used, limit in limits if limit is not None
        )

    @property
    def iterations_left(self) -> float:
        """An estimate from the pace so far, and exact under a limit on iterations alone."""
        spent = self.spent
        return self.iterations * (1 - spent) / spent if spent else 0.0

    def take(self, iterations: int) -> int:
        """Grant up to so many iterations; fewer where the limit is too low for smooth cooling."""
        if (limit := self._stop.iterations) is not None:
            iterations = min(iterations, 1 + limit // 50, limit - self.iterations)
        self.iterations += iterations
        return iterations


class Portions:
    """One stopping rule and one progress, shared out among searches that follow each other."""

    def __init__(self, stop: StoppingRule, on_progress: ProgressCallback | None) -> None:
        self._stop, self._on_progress = stop, on_progress
        self._started, self._spent = time.perf_counter(), 0.0

    @property
    def is_used_up(self) -> bool:
        return self._spent >= 1 or self._stop.interrupt.is_set()

    def take(self, share: float, shows_cost: bool = False) -> tuple[StoppingRule, ProgressCallback]:
        """A share of the whole, or what is left."""
        began, ends = self._spent, min(1.0, self._spent + share)
        self._spent, seconds, iterations = ends, self._stop.seconds, self._stop.iterations
        if seconds is not None:
            seconds = max(0.0, self._started + ends * seconds - time.perf_counter())
        if iterations is not None:
            iterations = int(ends * iterations) - int(began * iterations)

        def report(progress: Progress) -> None:
            fraction = began + (ends - began) * progress.fraction
            if self._on_progress:
                self._on_progress(
                    replace(progress, fraction=fraction) if shows_cost else Progress(fraction)
                )

        return StoppingRule(seconds, iterations, self._stop.interrupt), report
