import json

import pytest

from config.cli import main
from tests.support import CASES


@pytest.fixture
def solve(tmp_path, capsys):
    """Gives the answer, or the message of a command that failed."""

    def run(name, arguments, **changes):
        case = json.loads((CASES / "consolidation" / f"{name}.json").read_text())
        (path := tmp_path / "case.json").write_text(json.dumps(case | changes))
        status = main(["solve", "consolidation", str(path), *arguments.split()])
        printed = capsys.readouterr()
        assert status in (0, 2)
        return printed.err if status else json.loads(printed.out)

    return run


def test_the_exact_answer(solve):
    answer = solve("small", "--method exact")
    assert (answer["expected_cost"], answer["standard_error"]) == (1735.574, 0)
    assert answer["load"] == [
        {"destination": "B", "window_days": 0, "count": 1},
        {"destination": "B", "window_days": 1, "count": 2},
    ]


@pytest.mark.parametrize("name", ["small", "announced", "large", "barge"])
@pytest.mark.parametrize("method", ["adp", "paper", "myopic"])
@pytest.mark.slow
def test_every_case_has_an_answer_that_is_exact_where_it_can_be(solve, name, method):
    answer = solve(name, f"--method {method} --iterations 2 --futures 50")
    assert (answer["standard_error"] > 0) == (name in ("large", "barge"))
    assert ("recommended" in answer) == (method != "myopic")


def test_a_last_day_with_no_freight_costs_nothing(solve):
    answer = solve("small", "--iterations 2", horizon_days=1, freights=[])
    assert (answer["expected_cost"], answer["load"], answer["recommended"]) == (0, [], "myopic")


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("large", {}, "Use --method adp"),
        ("barge", {}, "would need up to 10^"),
        ("small", {"window_days": {"0": 0.5, "1": 0.4}}, "days to wait add up to 90%"),
        ("small", {"release_days": {"0": 1.5, "1": -0.5}}, "share of 1 must not be negative"),
        ("small", {"trip_costs": [{"destinations": ["A"], "cost": 1}]}, "trip to B is missing"),
        ("small", {"trip_costs": [{"destinations": ["Z"], "cost": 1}]}, "Z is not one of"),
        ("small", {"trip_costs": []}, "either trip_costs or trip_cost_model"),
        ("small", {"trip_costs": [], "trip_cost_model": {"per_km": 1}}, "A has no km"),
        (
            "small",
            {"freights": [{"destination": "Z", "release_days": 0, "window_days": 0}]},
            "Z is",
        ),
        ("small", {"capacity": "three"}, "$.capacity"),
        ("small", {"horizon_days": 0}, "horizon must be from 1"),
    ],
)
def test_bad_input_is_named(solve, name, changes, message):
    assert message in solve(name, "--method exact", **changes)
