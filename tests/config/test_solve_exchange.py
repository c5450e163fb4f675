import json
import os
import random
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from benchmarks.exchange_cases import verified_cost
from config.cli import main
from exchange.mechanism.cases import read_case

GROUPAGE = shutil.which("groupage", path=Path(sys.executable).parent)


def instance(*hauls):
    """A Li & Lim file with its depot at the origin."""
    rows = ["9 10 1", "0 0 0 0 0 400 0 0 0"]
    for number, (x, y, to_x, to_y) in enumerate(hauls):
        pickup, delivery = 2 * number + 1, 2 * number + 2
        rows.append(f"{pickup} {x} {y} 5 0 400 10 0 {delivery}")
        rows.append(f"{delivery} {to_x} {to_y} -5 0 400 10 {pickup} 0")
    return "\n".join(rows)


def member(name, x, **changes):
    return {"name": name, "instance": f"{name}.txt", "shift": [x, 0], "vehicles": 3} | changes


def write_case(folder, *members):
    path = folder / "case.json"
    path.write_text(json.dumps({"carriers": members}))
    return path


@pytest.fixture
def folder(tmp_path):
    """With B's depot at 10, each carrier's one order lies at the other's door."""
    (tmp_path / "A.txt").write_text(instance((8, 0, 9, 0)))
    (tmp_path / "B.txt").write_text(instance((-7, 0, -9, 0)))
    return tmp_path


@pytest.mark.parametrize("method", ["trading", "paper"])
@pytest.mark.parametrize(("sharing", "payment"), [("shapley", 1), ("proportional", 1.57)])
def test_two_carriers_swap_their_requests(folder, capsys, method, sharing, payment):
    case = write_case(folder, member("A", 0), member("B", 10))
    options = ["--iterations=500", f"--method={method}", f"--sharing={sharing}"]
    assert main(["solve", "exchange", str(case), *options]) == 0

    answer = json.loads(capsys.readouterr().out)
    assert (answer["isolated_cost"], answer["cost"]) == (36, 10)
    assert [(c["cost"], c["net_payment"], c["routes"]) for c in answer["carriers"]] == [
        (6, payment, [[["B", 1], ["B", 2]]]),
        (4, -payment, [[["A", 1], ["A", 2]]]),
    ]


@pytest.mark.slow
def test_the_answer_is_the_same_whatever_the_hash_seed_and_needs_no_database(tmp_path):
    chance, data = random.Random(0), tmp_path / "data"
    for name in "ABC":
        hauls = [[chance.randint(-40, 40) for _ in range(4)] for _ in range(5)]
        (tmp_path / f"{name}.txt").write_text(instance(*hauls))
    case = write_case(tmp_path, member("A", 0), member("B", 20), member("C", 40))
    outputs = {
        subprocess.run(
            [GROUPAGE, "solve", "exchange", case, "--iterations=1000", "--sharing=shapley"],
            env=os.environ | {"PYTHONHASHSEED": seed, "GROUPAGE_DATA_DIR": str(data)},
            capture_output=True,
            check=True,
        ).stdout
        for seed in "12"
    }
    [answer] = map(json.loads, outputs)
    assert verified_cost(read_case(case), answer) < answer["isolated_cost"]
    assert not data.exists()


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ([], "length >= 1 - at `$.carriers`"),
        ([{"name": "A"}], "missing required field `instance`"),
        ([member("A", "far")], "at `$.carriers[0].shift[0]`"),
        ([member("A", 0, vehicles=-1)], "at `$.carriers[0].vehicles`"),
        ([member("A", 0), member("A", 5)], "more than one carrier is named 'A'"),
        ([member("C", 0)], "C.txt: No such file"),
        ([member("A", 0, instance="case.json")], "case.json, row 1, column"),
        ([member("A", 0, vehicles=0)], "carrier A's vehicles leave out 1 of its 1 orders"),
    ],
)
def test_a_bad_case_exits_with_2_and_names_the_cause(folder, capsys, members, message):
    assert main(["solve", "exchange", str(write_case(folder, *members)), "--iterations=1"]) == 2
    output = capsys.readouterr()
    assert output.out == ""
    assert message in output.err


@pytest.mark.parametrize(
    ("name", "message"), [("A.txt", "Expected `object`"), ("none.json", "No such file")]
)
def test_a_file_that_is_no_case_exits_with_2(folder, capsys, name, message):
    assert main(["solve", "exchange", str(folder / name)]) == 2
    assert message in capsys.readouterr().err
