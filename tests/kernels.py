"""`python -m tests.kernels` compiles every solver's kernels, or finds them in numba's cache.

Left to the tests, each of their processes and servers would compile the same ones side by side.
"""

import gc
from concurrent.futures import ProcessPoolExecutor
from importlib import import_module

from planning.solvers.cores import available_cores

# Each has a `warm_up`. The slowest come first.
SOLVERS = (
    "planning.solvers.hubs.search",  # With the routing search.
    "planning.express.engine.planning",
    "planning.solvers.dispatch.memetic",
    "planning.solvers.consolidation.training",
    "planning.door_to_door.engine.advising",
)


def warm_up(solver):
    gc.disable()  # Collecting takes a tenth of the compiler's time.
    import_module(solver).warm_up()


if __name__ == "__main__":
    with ProcessPoolExecutor(min(available_cores(), len(SOLVERS))) as processes:
        list(processes.map(warm_up, SOLVERS))
