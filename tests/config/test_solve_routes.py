import json
import os
import subprocess

import pytest

from config.cli import main
from tests.support import CASES, GROUPAGE

TABLES = [
    f"--{name}={CASES / 'routes' / name}.csv" for name in ("locations", "vehicles", "requests")
]


@pytest.mark.slow
def test_the_small_case_gives_one_answer_whatever_the_hash_seed_and_needs_no_database(tmp_path):
    outputs = {
        subprocess.run(
            [GROUPAGE, "solve", "routes", *TABLES, "--iterations=500", "--threads=2"],
            env=os.environ | {"PYTHONHASHSEED": seed, "GROUPAGE_DATA_DIR": str(tmp_path)},
            capture_output=True,
            check=True,
        ).stdout
        for seed in "12"
    }
    [answer] = map(json.loads, outputs)
    assert [tuple(entry.values()) for entry in answer["unassigned"]] == [
        ("0051", "12,000 kg is more than the largest vehicle carries (9,000 kg)"),
        ("0052", "No vehicle reaches Hamburg before 12:25, and it is due at 09:00 CET"),
    ]
    assert sum(s["type"] == "delivery" for route in answer["routes"] for s in route["steps"]) == 10
    assert list(tmp_path.iterdir()) == []


def test_an_instance_file_is_answered_by_node_number(tmp_path, capsys):
    instance = tmp_path / "tiny.txt"
    instance.write_text("2 10 1\n0 0 0 0 0 99 0 0 0\n1 3 0 5 0 99 0 0 2\n2 3 4 -5 0 99 0 1 0\n")
    assert main(["solve", "routes", str(instance), "--iterations=10", "--objective=vehicles"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["summary"]["cost"] == 12
    assert [step.get("id") for step in answer["routes"][0]["steps"]][1:3] == [1, 2]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("reference,origin,destination,pallets\n1,BRE,HH,many", "row 2, column pallets"),
        (None, "No such file"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_place(tmp_path, capsys, content, message):
    file = tmp_path / "orders.csv"
    if content:
        file.write_text(content)
    assert main(["solve", "routes", *TABLES, f"--requests={file}"]) == 2
    output = capsys.readouterr()
    assert (output.out, f"{file}: {message}" in output.err) == ("", True)


def test_several_days_a_spread_and_tariffs_are_options(tmp_path, capsys):
    tariffs = tmp_path / "subcontractors.csv"
    tariffs.write_text("name,base_price\nExample Heavy Haulage,9000")
    options = ["--until=2027-01-15", "--spread=used", f"--subcontractors={tariffs}"]

    assert main(["solve", "routes", *TABLES, "--iterations=500", *options]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert {entry["subcontractor"] for entry in answer["unassigned"]} == {"Example Heavy Haulage"}
    assert "cost_of_spread" in answer["summary"]

    assert main(["solve", "routes", *TABLES, "--until=2027-01-28"]) == 2
    assert "up to 14 days" in capsys.readouterr().err
