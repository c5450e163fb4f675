import pytest

from planning.routes.instances import InstanceError, answer, read_instance
from planning.solvers.routing.checker import check_plan
from planning.solvers.routing.plan import Action, Plan, Route, Visit

LI_LIM = """\
2 10 0
0 0 0 0 0 100 0 0 0
1 3 8 -4 0 50 1 2 0
2 3 4 4 0 50 2 0 1
3 1 1 11 0 50 0 0 4
4 2 2 -11 0 50 0 3 0
"""

SARTORI = """\
NAME: tiny
CAPACITY: 10
NODES
0 41.39 2.12 0 0 240 0 0 0
1 41.40 2.11 4 0 240 5 0 2
2 41.38 2.19 -4 0 240 5 1 0
EDGES
0 2 14
3 0 7
11 9 0
EOF
"""

FIRST_REQUEST = Plan((Route(0, (Visit(0, Action.PICKUP), Visit(0, Action.DELIVERY))),))


@pytest.fixture
def read(tmp_path):
    def read(text):
        path = tmp_path / "tiny.txt"
        path.write_text(text)
        return read_instance(path)

    return read


def test_the_answer_names_nodes_and_gives_reasons(read):
    instance = read(LI_LIM)

    result = answer(instance, check_plan(instance.problem, FIRST_REQUEST))

    assert result["summary"] == {"cost": pytest.approx(9 + 73**0.5), "routes": 1, "unassigned": 2}
    assert result["routes"][0]["steps"][1:3] == [
        {"type": "pickup", "id": 2, "arrival": 5},
        {"type": "delivery", "id": 1, "arrival": 11},
    ]
    reason = "a load of 11 is more than a vehicle carries (10)"
    assert result["unassigned"] == [{"id": 3, "reason": reason}, {"id": 4, "reason": reason}]


def test_road_times_are_read_from_row_to_column(read):
    assert check_plan(read(SARTORI).problem, FIRST_REQUEST).cost == 2 + 7 + 11


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "row 1, column 1: the file is empty"),
        ("2 10 1\n", "row 1, column 1: no nodes"),
        (LI_LIM.replace("2 10 0", "2.5 10 0"), "row 1, column 1: 2.5 is not a whole"),
        (LI_LIM.replace("1 3 8", "1 3 nan"), "row 3, column 3: 'nan'"),
        (LI_LIM.replace("1 3 8", "7 3 8"), "row 3, column 1: expected node 1"),
        (LI_LIM.replace("-4 0 50", "-4 60 50"), "row 3, column 6: 50 is less than 60"),
        (LI_LIM.replace("-4", "-5"), "row 3, column 4: expected -4"),
        (LI_LIM.replace("1 2 0", "1 9 0"), "row 3, column 8: there is no node 9"),
        (LI_LIM.replace("1 2 0", "1 3 0"), "row 3, column 8: node 3 does not name"),
        (LI_LIM.replace("1 2 0", "1 2"), "row 3, column 9: expected 9 values"),
        (SARTORI.replace("3 0 7", "3 0 -7"), "row 9, column 3: -7 is less than 0"),
        (SARTORI.replace("3 0 7\n", ""), "row 7, column 1: expected 3 rows"),
        (SARTORI.replace("EDGES\n", ""), "row 10, column 1: the file ends with no EDGES"),
    ],
)
def test_a_fault_is_named_with_file_row_and_column(read, text, complaint):
    with pytest.raises(InstanceError, match=f"tiny.txt, {complaint}"):
        read(text)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InstanceError, match="nowhere"):
        read_instance(tmp_path / "nowhere")
