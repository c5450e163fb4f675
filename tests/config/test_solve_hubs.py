import json
from collections import Counter

import pytest

from config.cli import main
from tests.hubs import support
from tests.support import CASES

REGIONAL = CASES / "hubs" / "regional"
HEADER = "reference,origin,destination,ready,due,weight_kg,pickup_minutes,delivery_minutes\n"
TIMES = "2027-01-11 14:00,2027-01-12 12:00"
TABLES = support.TABLES | {"requests": f"{HEADER}far,MILL,SHOP,{TIMES},100,20,30\n"}


@pytest.fixture
def solve(tmp_path, capsys):
    """Gives the answer, or the message of a command that failed."""

    def run(arguments="--iterations=300", **tables):
        options = []
        for name, text in (TABLES | tables).items():
            (tmp_path / f"{name}.csv").write_text(text)
            options.append(f"--{name}={tmp_path / name}.csv")
        status = main(["solve", "hubs", *options, *arguments.split()])
        printed = capsys.readouterr()
        assert status in (0, 2)
        return printed.err if status else json.loads(printed.out)

    return run


def stops(answer):
    found = (step for route in answer["routes"] for step in route["steps"] if "request" in step)
    return sorted(found, key=lambda step: step["start"])


def test_a_consignment_is_collected_trunked_and_delivered(solve):
    answer = solve()
    assert [(step["type"], step["location"], step["request"]) for step in stops(answer)] == [
        ("pickup", "MILL", "far"),
        ("delivery", "WEST", "far"),
        ("pickup", "EAST", "far"),
        ("delivery", "SHOP", "far"),
    ]
    [departure] = answer["departures"]
    assert (departure["service"], departure["requests"]) == ("T1", ["far"])
    assert departure["departure"] == "2027-01-11T21:00:00+00:00"
    # Two vans at 50, each 22.24 km × 1.3 out and back, and a fare of 10.
    assert answer["summary"]["cost"] == pytest.approx(100 + 4 * 22.239 * 1.3 + 10, abs=0.05)


def test_freight_changes_trunks_at_a_third_hub_if_the_transfer_allows(solve):
    tables = {
        "locations": TABLES["locations"] + "MID,Mid,50,3.5,UTC\n",
        "timetable": "service,origin,destination,departure,arrival,weekdays\n"
        "A,WEST,MID,20:00,23:00,daily\nB,MID,EAST,00:00,03:00,daily\n",
    }
    answer = solve(**tables, hubs=TABLES["hubs"] + "MID,60\n")
    assert [departure["service"] for departure in answer["departures"]] == ["A", "B"]
    [left_out] = solve(**tables, hubs=TABLES["hubs"] + "MID,61\n")["unassigned"]
    assert "no transfer or departure connects" in left_out["reason"]


def test_freight_rests_at_one_hub_over_night(solve):
    requests = "reference,origin,destination,ready,due,pickup_until,deliver_from\n"
    requests += f"near,MILL,FARM,{TIMES},2027-01-11 16:00,2027-01-12 08:00\n"
    answer = solve(requests=requests)
    assert [step["location"] for step in stops(answer)] == ["MILL", "WEST", "WEST", "FARM"]
    assert answer["departures"] == []


def test_freight_from_hub_to_hub_needs_no_vehicle(solve):
    answer = solve(requests=f"{HEADER}bulk,WEST,EAST,{TIMES},100,,\n")
    assert (answer["routes"], answer["summary"]["cost"]) == ([], 10)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (f"MILL,SHOP,{TIMES},1200", "1,200 kg"),
        (f"WEST,EAST,{TIMES},1001", "too little room"),
        ("MILL,SHOP,2027-01-11 14:00,2027-01-12 05:00,10", "Through hubs, no"),
    ],
)
def test_what_is_left_out_has_its_reason(solve, row, reason):
    [left_out] = solve(requests=f"{HEADER}x,{row},,\n")["unassigned"]
    assert reason in left_out["reason"]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"hubs": "location,transfer_minutes\nNOWHERE,5\n"}, ["hubs.csv", "NOWHERE"]),
        ({"hubs": "location,transfer_minutes\nWEST,-5\n"}, ["hubs.csv", "-5"]),
        ({"hubs": "location\nWEST\nWEST\n"}, ["hubs.csv", "WEST"]),
        ({"hubs": "location\nMILL\nSHOP\n"}, ["timetable.csv", "T1 (WEST to EAST)", "MILL, SHOP"]),
    ],
)
def test_bad_input_is_named(solve, tables, words):
    message = solve(**tables)
    assert all(word in message for word in words), message


@pytest.mark.slow
def test_the_region_is_served_whole_and_cheaper_than_by_the_nearest_hubs(solve):
    tables = {name: (REGIONAL / f"{name}.csv").read_text() for name in TABLES}
    chosen, by_rule = (
        solve(f"--iterations=100000 --threads=1 {rule}", **tables)
        for rule in ("", "--nearest-hubs")
    )
    assert chosen["unassigned"] == by_rule["unassigned"] == []
    assert chosen["summary"]["cost"] < 0.97 * by_rule["summary"]["cost"]
    assert set(Counter(step["request"] for step in stops(chosen)).values()) == {2, 4}
