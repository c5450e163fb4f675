import json
from pathlib import Path

import pytest

from config.cli import main

PAPER = Path(__file__).parents[1] / "cases" / "door_to_door" / "paper"
JOURNEY = "--origin=L1 --destination=L7 --ready=2027-01-11T06:00Z --due=2027-01-11T17:00Z"


def solve(arguments, folder=PAPER):
    tables = [f"--{path.stem}={path}" for path in folder.glob("*.csv")]
    return main(["solve", "door-to-door", *tables, *arguments.split()])


@pytest.mark.parametrize(
    ("rule", "service", "cost"),
    [
        ("--late-cost=500 --recovery-cost=3000", "T12-2", 602.18),
        ("--policy=1", "T14-1", 719.94),
        ("--policy=1 --method=local", "T12-1", 772.82),
        # The one option that is all but sure not to be hours late.
        ("--late-cost=0 --cost-per-hour-late=100000", "T14-1", 719.94),
    ],
)
def test_the_papers_example(rule, service, cost, capsys):
    assert solve(f"{JOURNEY} {rule}") == 0
    answer = json.loads(capsys.readouterr().out)
    chosen = answer["chosen"]
    assert (chosen["service"], round(chosen["expected_cost"], 2)) == (service, cost)
    assert chosen in answer["options"]
    assert [option["departure"] for option in answer["options"]] == [
        *["2027-01-11T06:00+00:00"] * 2,
        *["2027-01-11T07:00+00:00"] * 3,
    ]


def test_a_weekly_pattern_in_local_time_with_a_history_and_a_weight(tmp_path, capsys):
    (tmp_path / "locations.csv").write_text(
        "code,latitude,longitude,time_zone\nHB,53.1,8.8,Europe/Berlin\nLON,51.5,0,Europe/London\n"
    )
    (tmp_path / "timetable.csv").write_text(
        "service,origin,destination,departure,arrival,weekdays,cost,cost_per_kg\n"
        "N1,HB,LON,22:00,08:00,Mon,40,0.1\n"
    )
    (tmp_path / "history.csv").write_text(
        "service,origin,destination,departure,arrival,cancelled\n"
        "N1,HB,LON,2027-01-04 22:00,2027-01-05 08:00,yes\n"
    )
    journey = "--origin=HB --destination=LON --ready=2027-01-11T21:30 --due=2027-01-12T08:00"
    assert solve(f"{journey} --late-cost=100 --weight-kg=200 --recovery-cost=60", tmp_path) == 0
    [option] = json.loads(capsys.readouterr().out)["options"]
    assert (option["departure"], option["expected_cost"]) == ("2027-01-11T22:00+01:00", 60)
    assert 0.5 < option["on_time_probability"] < 0.75


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--origin=L9", "--origin: There is no location “L9”."),
        ("--ready=noon", "--ready: “noon” is not a date and time."),
        ("--due=0001-01-01", "--due: “0001-01-01” is not between the years 1970 and 2199."),
        ("--due=2127-01-11", "--due: This is more than a year after --ready."),
        ("--due=2027-01-10", "The deadline, 2027-01-10 23:59 UTC, is before the pickup"),
        ("--origin=L5 --destination=L2", "There is no route from Import hub to Export warehouse"),
        ("--method=local", "--method local needs --policy"),
        ("--history=missing.csv", "missing.csv: No such file"),
    ],
)
def test_bad_input_exits_with_2_and_the_cause(arguments, message, capsys):
    assert solve(f"{JOURNEY} --late-cost=500 {arguments}") == 2
    assert message in capsys.readouterr().err


def test_the_papers_rule_takes_no_cost_per_hour(capsys):
    assert solve(f"{JOURNEY} --policy=0.5 --cost-per-hour-late=9") == 2
    assert "--cost-per-hour-late needs --late-cost" in capsys.readouterr().err
