"""What outlasts a training. Reading it needs no compiler."""

from dataclasses import dataclass

Z_95 = 1.96


@dataclass(frozen=True, slots=True)
class Array:
    shape: tuple[int, ...]
    kind: str  # As NumPy writes it.
    content: bytes


@dataclass(frozen=True, slots=True)
class Checkpoint:
    """The policy's mean cost on a fixed set of futures, which it does not learn from."""

    iteration: int
    cost: float


@dataclass(frozen=True, slots=True)
class Estimate:
    mean: float
    standard_error: float = 0.0

    @property
    def margin(self) -> float:
        """Half the width of the 95% confidence interval."""
        return Z_95 * self.standard_error

    @property
    def is_surely_positive(self) -> bool:
        return self.mean > self.margin
