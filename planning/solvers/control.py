"""How a caller bounds a solver and watches it work."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event


@dataclass(frozen=True, slots=True)
class StoppingRule:
    """Stop at whichever limit comes first, or when `interrupt` is set.

    A limit on iterations alone makes a result repeatable.
    """

    seconds: float | None = None
    iterations: int | None = None
    interrupt: Event = field(default_factory=Event, compare=False)

    def __post_init__(self) -> None:
        if self.seconds is None and self.iterations is None:
            raise ValueError("a stopping rule needs seconds or iterations")
        for limit in (self.seconds, self.iterations):
            if limit is not None and not 0 <= limit < float("inf"):
                raise ValueError(f"a limit must be finite and not negative, not {limit}")


@dataclass(frozen=True, slots=True)
class Progress:
    fraction: float
    best_cost: float | None = None
    unserved: int = 0


ProgressCallback = Callable[[Progress], None]
