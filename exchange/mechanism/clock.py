"""Sharing out one stopping rule among many steps."""

import math
import time

from planning.solvers.control import StoppingRule

FEWEST_SEARCHES = 40  # However low the limit on iterations, it is to last for so many.


class Clock:
    """Counts the seconds since it was made, and the iterations that bidders were granted.

    Running out of iterations ends the bidders' searching, but not the agent's own work.
    """

    def __init__(self, stop: StoppingRule) -> None:
        self.stop, self._started, self._iterations = stop, time.perf_counter(), 0

    @property
    def seconds_left(self) -> float:
        if self.stop.interrupt.is_set():
            return 0.0
        if self.stop.seconds is None:
            return math.inf
        return max(0.0, self._started + self.stop.seconds - time.perf_counter())

    @property
    def is_over(self) -> bool:
        return not self.seconds_left or self.stop.iterations == 0

    @property
    def spent(self) -> float:
        """From 0 to 1, by whichever limit is nearer."""
        if self.is_over:
            return 1.0
        seconds, iterations = self.stop.seconds, self.stop.iterations
        by_time = 1 - self.seconds_left / seconds if seconds else 0.0
        return max(by_time, min(1.0, self._iterations / iterations) if iterations else 0.0)

    def grant(self, iterations: int) -> int:
        """Book a search of up to so many iterations, and return how many it may take."""
        if (limit := self.stop.iterations) is not None:
            iterations = min(iterations, math.ceil(limit / FEWEST_SEARCHES))
        self._iterations += iterations
        return iterations

    def rule(self, iterations: int | None, share: float = 1.0) -> StoppingRule:
        """A rule for a step that may use a `share` of the time that is left."""
        seconds = None if self.stop.seconds is None else share * self.seconds_left
        return StoppingRule(seconds, iterations, self.stop.interrupt)

    def part(self, share: float) -> "Clock":
        """A clock for a step that may use a `share` of the time that is left."""
        return Clock(self.rule(self.stop.iterations, share))
