"""Each folder of `cases/files` is a file that was misread or refused, given to `groupage solve`."""

import json

import pytest

from config.cli import main
from tests.support import CASES

FILES = CASES / "files"


@pytest.fixture
def solve(capsys):
    def run(folder, *answers, requests="requests.*"):
        tables = {"locations": "locations.csv", "vehicles": "vehicles.csv", "requests": requests}
        paths = [f"--{name}={next((FILES / folder).glob(file))}" for name, file in tables.items()]
        options = ["--iterations=200", "--threads=1", "--day=2027-01-14"]
        try:
            main(["solve", "routes", *paths, *options, *(f"--read={text}" for text in answers)])
        except SystemExit as stop:
            assert stop.code in (0, 2)
        out, said = capsys.readouterr()
        return (json.loads(out) if out else None), said

    return run


def stops(answer, kind="delivery"):
    steps = (step for route in answer["routes"] for step in route["steps"])
    return {s["id"]: (s["location"], s["start"][11:16]) for s in steps if s["type"] == kind}


def left_out(answer):
    return [entry["id"] for entry in answer["unassigned"]]


@pytest.mark.parametrize(
    ("folder", "answers", "words"),
    [
        ("blank-position-surname", [], "row 5, column name: “C1” has no position"),
        ("clock-times-as-durations", [], "these may be times of day"),
        ("last-line-taken-for-totals", [], "row 4, column Order"),
        ("mapped-column-loses-unit", [], "“Load (t)” is not one of ours, but may hold a limit"),
        ("number-is-count", [], "or is it a fleet number?"),
        ("one-cell-flips-dates", [], "row 4, column Lieferung bis"),
        ("one-cell-flips-decimals", [], "row 4, column Gewicht (kg)"),
        ("postcode-and-state-ignored", ["new_places=yes"], "“15230 Frankfurt”"),
        ("postcode-and-state-ignored", ["new_places=yes"], "not be that of your location MS"),
        ("several-lines-per-order", [], "--read lines=add"),
        ("stop-list-no-reference", [], "value.origin"),
        ("xlsx-formula-no-value", [], "row 2, column Weight (kg)"),
    ],
)
def test_what_is_unclear_is_named_and_nothing_is_planned(solve, folder, answers, words):
    answer, said = solve(folder, *answers)
    assert answer is None
    assert words in said


@pytest.mark.parametrize(
    ("folder", "answers", "expected"),
    [
        ("country-de-hides-header", ["value.origin=DEP"], ["Shop One", "Shop Two", "Shop Three"]),
        ("house-number-column", ["new_places=yes"], ["Bäckerei Muster", "Apotheke Probe"]),
        ("known-name-beats-address", ["new_places=yes"], ["Example Mart 29221"]),
        ("refused-location-forms", [], ["L1"]),
        ("refused-long-name-as-code", [], ["DEP"]),
        ("refused-request-forms", ["new_places=yes"], ["28195 Bremen", "OL", "OL", "OL"]),
        ("same-position-other-consignee", [], ["Example Bakery", "Sample Pharmacy"]),
        ("several-lines-per-order", ["lines=add"], ["OL", "BHV"]),
        ("stop-list-no-reference", ["value.origin=DEP"], ["Shop One", "Shop One 28199"]),
        ("window-rolls-to-next-day", [], ["OL"]),
        ("xlsx-filtered-rows", ["hidden=skip"], ["OL"]),
    ],
)
def test_each_order_goes_to_its_own_place(solve, folder, answers, expected):
    answer, _ = solve(folder, *answers)
    assert [place for _, (place, _) in sorted(stops(answer).items())] == expected
    assert not left_out(answer)


@pytest.mark.parametrize(
    ("folder", "answers", "count"),
    [
        ("date-column-dropped", [], 1),
        ("last-line-taken-for-totals", ["lines=add"], 1),
        ("mapped-column-loses-unit", ["column.Load (t)=weight_kg"], 1),
        ("number-is-count", ["column.Number=extra"], 1),
        ("xlsx-merged-cells", [], 1),
    ],
)
def test_a_limit_that_the_file_states_keeps_an_order_out(solve, folder, answers, count):
    assert len(left_out(solve(folder, *answers)[0])) == count


def test_loading_times_can_be_appointments(solve):
    answer, _ = solve("clock-times-as-durations", "durations.Loading time=no")
    assert stops(answer, "pickup") == {"B": ("DEP", "08:00"), "C": ("DEP", "14:00")}


def test_windows_in_twelve_hours_are_kept(solve):
    times = {name: at for name, (_, at) in stops(solve("window-pm")[0]).items()}
    assert "14:00" <= times["A"] <= "16:00" and "13:00" <= times["B"] <= "15:00"
    assert "09:00" <= times["C"] <= "17:00"


def test_hidden_rows_are_mentioned(solve):
    assert "Hidden or filtered rows are read too: 3." in solve("xlsx-filtered-rows")[1]


def test_a_states_code_is_not_taken_for_a_country(solve):
    _, said = solve("postcode-and-state-ignored", "new_places=yes", requests="us.csv")
    assert "meant by “Richmond, CA”" in said and "meant by “Salem, IN”" in said
    assert "placed at Dallas, Texas, US" in said


def test_the_depot_is_one_visit_for_all_parcels(solve):
    answer, _ = solve("handling-per-order")
    [route] = answer["routes"]
    loaded = max(step["departure"] for step in route["steps"] if step["type"] == "pickup")
    assert (route["steps"][0]["arrival"][11:16], loaded[11:16]) == ("07:00", "07:20")
    assert len(stops(answer)) == 24 and route["steps"][-1]["arrival"][11:16] < "10:00"


def test_the_sound_rows_can_be_planned_alone(solve):
    _, said = solve("one-cell-flips-dates", "faulty=skip")
    assert "Left out: row 4" in said
