from pathlib import Path

from planning.solvers.routing.kernels import compiling
from planning.solvers.routing.kernels.compiling import Function, inlined, kernel

__all__ = ["entry_point", "inlined", "kernel"]


def entry_point(function: Function) -> Function:
    """A kernel that Python calls, whose cache goes stale with any kernel in this folder."""
    function.__qualname__ += f"_{compiling.source_digest(Path(__file__).parent)}"
    return compiling.entry_point(function)
