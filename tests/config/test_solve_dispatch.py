import json

import pytest

from config.cli import main


def call(name, x, **changes):
    times = {"released": 0, "earliest": 0, "latest": 50, "service": 10}
    return {"id": name, "at": [x, 0], "fare": 30} | times | changes


def write(folder, **changes):
    """The vehicle is on time for order 1, and then 5 late for order 2, which is next door."""
    scenario = {
        "depot": [0, 0],
        "vehicles": 1,
        "tariff_level": 2,
        "target": 0.8,
        "window": 100,
        "penalty_cap": 25,
        "penalty_cap_after": 100,
        "requests": [call(1, 10), call(2, 11, released=5, latest=16)],
    }
    path = folder / "scenario.json"
    path.write_text(json.dumps(scenario | changes))
    return str(path)


@pytest.mark.parametrize("search", ["lns", "memetic"])
@pytest.mark.parametrize(
    ("options", "costs", "second", "punctuality"),
    [
        (["--strategy=none"], [22, 1.25, 0], {"vehicle": 1, "start": 21}, 0.5),
        (["--strategy=target"], [20, 0, 60], {"vehicle": None}, 1),
        (["--tariff-level=3"], [20, 0, 90], {"vehicle": None}, 1),
    ],
)
def test_a_scenario_is_replayed(tmp_path, capsys, search, options, costs, second, punctuality):
    options = [*options, f"--search={search}", "--iterations=200"]
    assert main(["solve", "dispatch", write(tmp_path), *options]) == 0

    answer = json.loads(capsys.readouterr().out)
    assert answer["costs"] == dict(zip(["travel", "penalty", "subcontract"], costs, strict=True))
    assert answer["requests"] == [{"id": 1, "vehicle": 1, "start": 10}, {"id": 2} | second]
    assert answer["punctuality"] == [[0, 1], [5, punctuality]]


@pytest.mark.parametrize("changes", [{"requests": []}, {"vehicles": 0}])
def test_with_no_requests_or_no_vehicles_nothing_is_driven(tmp_path, capsys, changes):
    assert main(["solve", "dispatch", write(tmp_path, **changes)]) == 0

    assert json.loads(capsys.readouterr().out)["costs"]["travel"] == 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"target": 80}, "at `$.target`"),
        ({"penalty_cap_after": 0}, "at `$.penalty_cap_after`"),
        ({"requests": [{"id": 1}]}, "missing required field `at` - at `$.requests[0]`"),
        ({"requests": [call(1, "far")]}, "at `$.requests[0].at[0]`"),
        ({"requests": [call(1, 1, earliest=60)]}, "before `earliest` - at `$.requests[0]`"),
        ({"requests": [call(1, 1), call(1, 2)]}, "more than one request has the id 1"),
        ({"window": float("nan")}, "malformed"),
    ],
)
def test_a_bad_scenario_exits_with_2_and_names_the_cause(tmp_path, capsys, changes, message):
    assert main(["solve", "dispatch", write(tmp_path, **changes)]) == 2

    output = capsys.readouterr()
    assert output.out == ""
    assert "scenario.json: " in output.err
    assert message in output.err


def test_a_missing_file_exits_with_2(tmp_path, capsys):
    assert main(["solve", "dispatch", str(tmp_path / "none.json")]) == 2
    assert "No such file" in capsys.readouterr().err
