import json

import pytest

from config.cli import main

TABLES = {
    "locations": """code,latitude,longitude,time_zone,handling_minutes
FRA,50.03,8.57,Europe/Berlin,60
ORD,41.98,-87.90,America/Chicago,120
DEN,39.86,-104.67,America/Denver,
""",
    "timetable": """\
service,origin,destination,departure,arrival,weekdays,capacity_kg,cost,cost_per_kg
X1,FRA,ORD,10:00,12:00,Mon-Fri,100,10,1
X2,ORD,DEN,15:00,16:30,Mon-Fri,,5,
X3,FRA,DEN,2027-01-11 09:00,2027-01-11 11:00,,50,500,
""",
    "requests": """reference,origin,destination,ready,due,weight_kg
light,FRA,DEN,2027-01-11 08:00,2027-01-11 20:00,40
medium,FRA,DEN,2027-01-11 08:00,2027-01-11 20:00,60
heavy,FRA,ORD,2027-01-11 08:00,2027-01-11 20:00,70
""",
}
PAST_LEGS = """reference,origin,destination,departure,arrival
P1,FRA,ORD,2027-01-04 10:00,2027-01-04 12:00
P1,ORD,DEN,2027-01-04 15:00,2027-01-04 16:30
"""
PAST_LOADS = """service,origin,destination,departure,local_kg,total_kg
X1,FRA,ORD,2027-01-04 10:00,400,1000
X1,FRA,ORD,2027-01-05 10:00,600,1000
"""


@pytest.fixture
def solve(tmp_path, capsys):
    """Gives the answer, or the message of a command that failed."""

    def run(arguments="", **tables):
        options = []
        for name, text in (TABLES | tables).items():
            (tmp_path / f"{name}.csv").write_text(text)
            options.append(f"--{name.replace('_', '-')}={tmp_path / name}.csv")
        status = main(["solve", "express", "--iterations=100", *options, *arguments.split()])
        printed = capsys.readouterr()
        assert status in (0, 2)
        return printed.err if status else json.loads(printed.out)

    return run


def services(answer):
    return [[leg["service"] for leg in shipment["legs"]] for shipment in answer["shipments"]]


@pytest.mark.parametrize("method", ["columns", "enumerate"])
def test_weekly_and_dated_departures_are_planned_together(solve, method):
    answer = solve(f"--method={method}")
    assert services(answer) == [["X3"], [], ["X1"]]
    assert answer["lower_bound"] <= answer["objective"] == 11 + 1000 + 11
    _, medium, heavy = answer["shipments"]
    assert heavy["legs"][0]["departure"] == "2027-01-11T10:00+01:00"
    assert medium["reason"].startswith("No space for 60 kg on X3 from FRA to DEN")


def test_a_late_shipment_takes_the_patterns_next_day(solve):
    answer = solve("--allow-late --late-penalty=5 --aim=money")
    assert answer["objective"] == 55 + 75 + 80 + 5
    assert answer["shipments"][2]["legs"][0]["departure"] == "2027-01-12T10:00+01:00"


def test_history_gives_usual_paths_capacities_and_curves(solve):
    answer = solve(
        "--familiarity=1 --risk=0.5 --curves", past_legs=PAST_LEGS, past_loads=PAST_LOADS
    )
    assert services(answer) == [["X1", "X2"], [], []]
    assert [point["routed"] for point in answer["risk_curve"]] == [0, 1, 1, 1, 1]
    assert len(answer["familiarity_curve"]) == 5


@pytest.mark.parametrize(
    ("arguments", "tables", "message"),
    [
        ("--risk=0", {}, "--risk needs --past-loads."),
        ("--familiarity=0.5", {}, "--familiarity needs --past-legs."),
        ("--late-penalty=3", {}, "--late-penalty needs --allow-late."),
        ("", {"requests": "reference,origin,destination\n1,FRA,ORD\n"}, "the column ready"),
        ("", {"past_legs": PAST_LEGS.replace("DEN", "Q?X")}, "past_legs.csv: row 3"),
    ],
)
def test_bad_input_is_named(solve, arguments, tables, message):
    assert message in solve(arguments, **tables)


def test_a_far_deadline_changes_no_route(solve):
    requests = "reference,origin,destination,ready,due\na,FRA,ORD,2027-01-11 08:00,{}-01-12 20:00"
    assert (
        solve(requests=requests.format(2198))["shipments"]
        == solve(requests=requests.format(2027))["shipments"]
    )


def test_a_far_deadline_waits_for_a_service_that_begins_later(solve):
    answer = solve(
        timetable="service,origin,destination,departure,arrival,weekdays,valid_from\n"
        "X1,FRA,ORD,10:00,12:00,Mon,2027-09-01",
        requests="reference,origin,destination,ready,due\n"
        "a,FRA,ORD,2027-01-11 08:00,2198-01-12 20:00",
    )
    assert "2027-09-06" in json.dumps(answer["shipments"])
