"""For the kernels of other solvers that are built on the routing kernels."""

from pathlib import Path

from planning.solvers.compiled.compiling import Function, entry_point, source_digest


def borrowing_entry_point(function: Function) -> Function:
    """Its cache holds the routing kernels too, so it must go stale with them."""
    function.__qualname__ += f"_{source_digest(Path(__file__).parent / 'kernels')}"
    return entry_point(function)
