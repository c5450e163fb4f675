import logging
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
