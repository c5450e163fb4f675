"""How much of its stopping rule a search has used up."""

import time
from threading import Event

from ..control import StoppingRule


class Budget:
    """One search's iterations, and the clock that it shares with the others."""

    def __init__(self, stop: StoppingRule, started: float, abandoned: Event) -> None:
        self.stop, self._started, self._abandoned = stop, started, abandoned
        self.iterations = 0

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    @property
    def spent(self) -> float:
        """From 0 to 1, by whichever limit is nearer."""
        if self.stop.interrupt.is_set() or self._abandoned.is_set():
            return 1.0
        limits = (self.seconds, self.stop.seconds), (self.iterations, self.stop.iterations)
        return max(
            used / limit if used < limit else 1.0 for used, limit in limits if limit is not None
        )

    def take(self, iterations: int) -> int:
        """Grant up to so many iterations; fewer where the limit is too low for smooth cooling."""
        if (limit := self.stop.iterations) is not None:
            iterations = min(iterations, 1 + limit // 100, limit - self.iterations)
        self.iterations += iterations
        return iterations
