from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from planning.network.models import Request
from planning.routes.by_hand.draft import orders_of
from planning.runs.models import Run
from planning.runs.services import accept
from tests.support import DAY, load, work


@pytest.fixture
def call(stocked):
    api = stocked.api()

    def post(run, action, **data):
        kind = "multipart" if "file" in data else "json"
        return api.post(f"/api/v1/runs/{run.pk}/{action}/", data, format=kind)

    return post


def run_of(response):
    assert response.status_code in (201, 202), response.text
    work()
    return Run.objects.get(pk=response.json()["id"])


def vehicle_of(run, reference):
    return next((r.name for r in run.typed_result.routes if reference in r.references), None)


def file(text):
    return SimpleUploadedFile("plan.csv", text if isinstance(text, bytes) else text.encode())


def test_a_move_shows_its_cost_before_it_is_stored_and_leaves_the_rest_alone(proposal, call):
    other = next(r for r in proposal.typed_result.routes if "0041" not in r.references)
    move = {"reference": "0041", "vehicle": other.name}
    preview = call(proposal, "move", **move, preview=True).json()
    assert Run.objects.count() == 1

    moved = run_of(call(proposal, "move", **move))
    assert Decimal(preview["cost"]) == moved.typed_result.cost != proposal.typed_result.cost
    assert vehicle_of(moved, "0041") == move["vehicle"]
    for reference in set(proposal.typed_result.references) - {"0041"}:
        assert vehicle_of(moved, reference) == vehicle_of(proposal, reference)


def test_a_move_that_breaks_a_rule_names_it_and_may_still_be_accepted(stocked, proposal, call):
    moved = run_of(call(proposal, "move", reference="0051", vehicle="18 t reefer #1"))
    assert any("has room for 9,000" in fault for fault in moved.typed_result.faults)
    assert "Accept it all the same?" in stocked.browser().get(moved.get_absolute_url()).text

    accept(moved, stocked.user)
    assert Request.objects.get(reference="0051").status == "planned"
    assert "withdraw it" in call(moved, "move", reference="0041", vehicle="").text


def test_a_request_goes_to_the_stated_positions(proposal, call):
    route = max(proposal.typed_result.routes, key=lambda route: len(route.stops))
    reference, last = route.references[0], len(route.stops) - 2
    move = {"reference": reference, "vehicle": route.name, "pickup_at": last, "delivery_at": last}
    stops = orders_of(run_of(call(proposal, "move", **move)).typed_result)[route.name]

    assert stops[-2:] == [(reference, "pickup"), (reference, "delivery")]
    assert "before the delivery" in call(proposal, "move", **move | {"delivery_at": 0}).text


@pytest.mark.parametrize(
    ("reference", "vehicle", "answer"),
    [("0041", "Bicycle #1", "no free vehicle “Bicycle #1”"), ("9", "", "no open order “9”")],
)
def test_an_unknown_name_is_refused(proposal, call, reference, vehicle, answer):
    assert answer in call(proposal, "move", reference=reference, vehicle=vehicle).text


def test_planning_again_keeps_pins_and_locked_routes(stocked, proposal, call):
    moved = run_of(call(proposal, "move", reference="0041", vehicle="12 t box #3", pin=True))
    moved = run_of(call(moved, "move", reference="0052", vehicle="12 t box #1"))
    load(Request, "reference,origin,destination\nNew,BRE,HH")
    again = run_of(call(moved, "replan", locked=["12 t box #1"]))

    assert vehicle_of(again, "0041") == "12 t box #3"
    assert (
        orders_of(again.typed_result)["12 t box #1"] == orders_of(moved.typed_result)["12 t box #1"]
    )
    assert again.typed_result.faults
    assert vehicle_of(again, "New") not in (None, "12 t box #1")
    accept(again, stocked.user)


def test_a_quote_is_what_the_request_then_adds(proposal, call):
    cells = {"origin": "HH", "destination": "H", "ready": f"{DAY} 09:00", "weight_kg": 300}
    best = call(proposal, "quote", **cells).json()["fits"][0]
    assert Request.objects.count() == 12

    load(Request, f"reference,{','.join(cells)}\nNew,{','.join(map(str, cells.values()))}")
    name = f"{best['route']['vehicle']} #{best['route']['number']}"
    added = run_of(call(proposal, "move", reference="New", vehicle=name)).typed_result
    assert added.cost - proposal.typed_result.cost == Decimal(best["added_cost"])
    assert not added.faults


def test_our_own_export_uploads_as_the_same_plan(stocked, proposal, call):
    exported = stocked.api().get(f"/api/v1/runs/{proposal.pk}/export/csv/").content
    own = run_of(call(proposal, "upload", file=file(exported)))

    found = stocked.api().get(f"/api/v1/runs/{own.pk}/compare/{proposal.pk}/").json()
    assert (found["requests"], own.typed_result.cost) == ([], proposal.typed_result.cost)


def test_a_plan_made_by_hand_is_checked_and_compared(stocked, proposal):
    rows = "vehicle,reference\n18 t reefer,0042\n18 t reefer,0041\n12 T box 2,0051"
    page = stocked.browser().post(
        f"/routes/{proposal.pk}/upload/", {"file": file(rows)}, follow=True
    )

    assert "The pickup of 0041 is" in page.text
    assert "12 t box #2: It carries 12,000 kg" in page.text
    figures = {figure.name: figure for figure in page.context["comparison"].figures}
    assert figures["Orders driven"].difference == 7


@pytest.mark.parametrize(
    ("rows", "row", "answer"),
    [
        ("12 t box,0041,", 2, "no free vehicle"),
        ("12 t box #1,41,", 2, "not an order of this plan"),
        ("12 t box #1,0041,delivery\n12 t box #1,0041,pickup", 3, "one pickup and then"),
        ("12 t box #1,0041,\n12 t box #2,0041,", 3, "on one vehicle"),
    ],
)
def test_a_bad_plan_file_names_its_row(proposal, call, rows, row, answer):
    [error] = call(proposal, "upload", file=file(f"vehicle,reference,action\n{rows}")).json()[
        "errors"
    ]
    assert (error["row"], answer in error["message"]) == (row, True)
