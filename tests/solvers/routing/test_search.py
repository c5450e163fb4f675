"""How a caller controls the search, and what it gets back."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from planning.solvers.compiled.compiling import source_digest
from planning.solvers.control import StoppingRule
from planning.solvers.routing.checker import BrokenPlan, check_plan
from planning.solvers.routing.plan import Plan
from planning.solvers.routing.search import solve
from tests.solvers.routing.cases import route, working_day

DAY = working_day()
ENDLESS = 10**12


def python(code: str, **environment: str) -> str:
    return subprocess.run(
        [sys.executable, "-c", code],
        cwd=Path(__file__).parents[3],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    ).stdout


@pytest.mark.parametrize("stop", [StoppingRule(seconds=0), StoppingRule(iterations=0)])
def test_with_nothing_to_spend_the_first_plan_comes_back(stop):
    result = solve(DAY, stop)

    assert (result.iterations, check_plan(DAY, result.plan).unserved) == (0, ())


def test_searching_improves_on_the_first_plan():
    first, searched = (solve(DAY, StoppingRule(iterations=count)) for count in (0, 3000))

    assert searched.cost < 0.9 * first.cost


def test_a_second_thread_adds_a_search_of_its_own():
    one, two = (solve(DAY, StoppingRule(iterations=777), threads=count) for count in (1, 2))

    assert (one.iterations, two.iterations) == (777, 2 * 777)
    assert two.cost <= one.cost
    assert len(two.pool) > len(one.pool)


def test_an_interrupt_ends_every_thread_with_a_valid_plan():
    stop = StoppingRule(iterations=ENDLESS)

    result = solve(DAY, stop, threads=2, on_progress=lambda _: stop.interrupt.set())

    assert check_plan(DAY, result.plan).unserved == ()


def test_a_callback_that_raises_ends_every_thread():
    def give_up(_):
        raise LookupError

    before = set(threading.enumerate())
    with pytest.raises(LookupError):
        solve(DAY, StoppingRule(iterations=ENDLESS), threads=2, on_progress=give_up)
    assert set(threading.enumerate()) <= before


def test_progress_comes_on_the_callers_thread_and_ends_at_the_result():
    reports = {}

    def note(progress):
        reports.setdefault(threading.current_thread(), []).append(progress)

    result = solve(DAY, StoppingRule(iterations=2000), threads=2, on_progress=note)

    first, *_, last = reports.pop(threading.current_thread())
    assert not reports
    assert first.fraction < last.fraction == 1
    assert first.best_cost > last.best_cost == result.cost


def test_the_pool_holds_each_route_once_and_those_of_the_best_plan_first():
    result = solve(DAY, StoppingRule(iterations=2000), threads=2)

    kinds = [(pooled.route.vehicle_type, pooled.route.requests) for pooled in result.pool]
    plan_costs = [pooled.plan_cost for pooled in result.pool]
    assert len(set(kinds)) == len(kinds) > 100
    assert {(own.vehicle_type, own.requests) for own in result.plan.routes} <= set(kinds)
    assert plan_costs == sorted(plan_costs)
    assert plan_costs[0] == pytest.approx(result.cost)


def test_a_cool_start_stays_closer_to_the_initial_plan():
    initial = solve(DAY, StoppingRule(iterations=3000)).plan

    stop = StoppingRule(iterations=500)
    cool, usual, hot = (solve(DAY, stop, initial=initial, heat=heat) for heat in (0, 1, 3))

    assert len(cool.pool) < len(usual.pool) < len(hot.pool)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"threads": 0}, ValueError),
        ({"heat": -1}, ValueError),
        ({"initial": Plan((route("-0 +0"),))}, BrokenPlan),
    ],
)
def test_nonsense_is_refused(options, error):
    with pytest.raises(error):
        solve(DAY, StoppingRule(iterations=1), **options)


@pytest.mark.slow
def test_the_plan_depends_on_neither_hash_seed_nor_import_order():
    """Some releases of highspy and ortools crash in one process, depending on which is first."""
    code = """
from tests.solvers.routing.cases import planned, working_day
print([timed.route for timed in planned(working_day(), 20_000, seed=5, threads=2).routes])
"""
    imports = "import highspy\n", "import ortools.sat.python.cp_model\n"

    first = python("".join(imports) + code, PYTHONHASHSEED="1")
    second = python("".join(reversed(imports)) + code, PYTHONHASHSEED="2")

    assert "Route" in first
    assert first == second


def test_checking_and_explaining_a_plan_load_no_compiler():
    code = "import sys, planning.solvers.routing.reasons; print('numba' in sys.modules)"

    assert python(code) == "False\n"


def test_a_change_to_any_kernel_changes_the_name_of_the_cache(tmp_path):
    kernels = tmp_path / "kernels"
    kernels.mkdir()
    (tmp_path / "problem.py").touch()
    (kernels / "inlined.py").write_text("RATE = 1")
    before = source_digest(kernels)

    (kernels / "inlined.py").write_text("RATE = 2")

    assert source_digest(kernels) != before


@pytest.mark.slow
def test_compiling_is_announced_once_and_loading_from_the_cache_never(tmp_path):
    (tmp_path / "tiny.py").write_text(
        "from planning.solvers.compiled.compiling import entry_point\n"
        "@entry_point\n"
        "def twice(number): return 2 * number\n"
    )
    code = f"""
import sys
from config.cli.notices import solver_notices
sys.path.append({str(tmp_path)!r})
sys.stderr = sys.stdout
from tiny import twice
with solver_notices():
    twice(1), twice(1.5)
"""

    assert [python(code).count("Compiling the search") for _ in range(2)] == [1, 0]
