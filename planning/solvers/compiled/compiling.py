"""How kernels are compiled and cached."""

import hashlib
import inspect
import logging
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.core import event

logger = logging.getLogger(__name__)


class CompilingNotice(event.Listener):
    given = False

    def on_start(self, _: event.Event) -> None:
        if not self.given:
            self.given = True
            logger.info(
                "Compiling the search for this computer. This takes about a minute, and happens"
                " once after each installation."
            )

    def on_end(self, _: event.Event) -> None:
        pass


Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they do without the runtime that counts references to every array
# of every tuple they are passed.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INTERNAL: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}

event.register("numba:compile", CompilingNotice())


def source_digest(folder: Path) -> str:
    """Changes with any kernel in `folder` or here, and with the constants of their problem."""
    kernels = [*sorted(folder.glob("*.py")), *sorted(Path(__file__).parent.glob("*.py"))]
    problem = [*folder.parent.glob("problem.py"), *sorted(folder.parent.glob("problem/*.py"))]
    sources = [*kernels, *problem]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]


def entry_point(function: Function) -> Function:
    """A kernel that Python calls. It is cached together with everything that it calls.

    numba notices changes to the function's own file only. It names the cache after the function,
    so a digest in the name keeps a stale cache from ever being found.
    """
    function.__qualname__ += f"_{source_digest(Path(inspect.getfile(function)).parent)}"
    return cast(Function, njit(cache=True, nogil=True, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """A function for other kernels only. Having no Python wrapper, it compiles faster."""
    return cast(Function, njit(**_INTERNAL)(function))


def inlined(function: Function) -> Function:
    """A kernel whose call would cost more than its work."""
    return cast(Function, njit(forceinline=True, **_INTERNAL)(function))
