import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def solver_notices() -> Iterator[None]:
    """Shows on the standard error what a server would log, such as that kernels are compiling."""
    logger, handler = logging.getLogger("planning.solvers"), logging.StreamHandler()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.setLevel(level)
        logger.removeHandler(handler)


def print_progress(fraction: float, step: str) -> None:
    print(f"{fraction:4.0%}  {step}", file=sys.stderr, flush=True)
