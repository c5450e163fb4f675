from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numba.core.compiler_lock import global_compiler_lock

from planning.solvers.control import StoppingRule
from planning.solvers.routing import search
from planning.solvers.routing.problem import Break, Problem, Request, Stop, Travel, VehicleType

NEVER_SECONDS = 120


def test_a_search_that_is_ready_does_not_wait_for_another_solver_to_compile():
    """A worker compiles them all as it starts, and the waiting would use up the search's time."""
    ones = np.ones((2, 2))
    van = VehicleType(1, 0, 0, breaks=(Break(((0, 100),), 5),))
    problem = Problem(Travel(ones, ones), (Request(Stop(0), Stop(1)),), (van,))
    search.warm_up()
    with ThreadPoolExecutor(1) as thread, global_compiler_lock:
        running = thread.submit(search.solve, problem, StoppingRule(iterations=10))
        assert len(running.result(NEVER_SECONDS).plan.routes) == 1
