"""Refusing nonsense, in words that name it."""

from collections.abc import Mapping

SHARE_TOLERANCE = 0.00101  # Three times 33.3% will do.


class BadProblem(ValueError):
    """`part` is the field at fault."""

    def __init__(self, part: str, message: str) -> None:
        super().__init__(message)
        self.part = part


def within(part: str, what: str, value: float, least: int, most: int) -> None:
    if not least <= value <= most:
        raise BadProblem(part, f"{what} must be from {least} to {most:,}, not {value}.")


def add_up(part: str, what: str, shares: Mapping[str, float] | Mapping[int, float]) -> None:
    for key, share in shares.items():
        if not share >= 0:
            raise BadProblem(part, f"Among the {what}, the share of {key} must not be negative.")
    if not abs((total := sum(shares.values())) - 1) <= SHARE_TOLERANCE:
        raise BadProblem(part, f"The shares of the {what} add up to {100 * total:g}%, not 100%.")


def some_days(part: str, weekdays: tuple[int, ...]) -> None:
    if not weekdays or not set(weekdays) <= set(range(7)):
        raise BadProblem(part, f"Choose at least one weekday for the {part.replace('_', ' ')}.")
