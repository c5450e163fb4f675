import argparse
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeAlias, TypeVar

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Commands = argparse._SubParsersAction

Number = TypeVar("Number", int, float)


def between(kind: type[Number], least: Number, most: float = math.inf) -> Callable[[str], Number]:
    """An argparse type for a finite number within limits."""

    def number(text: str) -> Number:
        value = kind(text)
        if not (least <= value <= most and math.isfinite(value)):
            limits = f"{least} or more" if math.isinf(most) else f"between {least} and {most}"
            raise argparse.ArgumentTypeError(f"{text} is not {limits}")
        return value

    return number
