"""Vehicles and locations change beneath accepted work."""

import pytest

from planning.carriers.errors import Refused
from planning.network import editing
from planning.network.models import Location, Request, Vehicle
from planning.runs.services import accept
from planning.tables.errors import TableError
from tests.dispatch import support as vans
from tests.lifecycle.support import by_express, kinds, named, page
from tests.support import load, planned


@pytest.fixture
def courier(clock, owner):
    """Van #2 carries x and then y, 600 kg each, and z waits for it."""
    with owner.scope:
        vans.stock("name,count,start,end,capacity_kg,skills\nVan,2,D,D,1000,chilled")
        vans.add("x", "A", "B", weight_kg=600, pinned_to="Van #2", skills="chilled")
        vans.add("y", "B", "C", weight_kg=600, pinned_to="Van #2")
        owner.run = planned(owner)
        accept(owner.run, owner.user)
        vans.add("z", "A", "B", pinned_to="Van")
        yield owner


def edit(model, key, **cells):
    return editing.save(model.objects.get(**{model.table.key: key}), cells)[1]


def test_pins_and_vehicles_follow_a_new_name_and_no_other(courier):
    load(Vehicle, "name,start\nVan #2 spare,D")
    vans.add("other", "A", "B", pinned_to="Van #2 spare")
    edit(Vehicle, "Van", name="Lorry")
    assert dict(Request.objects.values_list("reference", "pinned_to")) == {
        "x": "Lorry #2",
        "y": "Lorry #2",
        "z": "Lorry",
        "other": "Van #2 spare",
    }
    assert named("x").vehicle == "Lorry #2"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"count": "1"}, "Van #2 has accepted work"),
        ({"capacity_kg": "599"}, "is to carry 600 kg"),
        ({"skills": ""}, "needs chilled"),
    ],
)
def test_a_vehicle_cannot_lose_what_its_accepted_work_needs(courier, change, message):
    with pytest.raises(Refused, match=f"{message}.*concerns x, y"):
        edit(Vehicle, "Van", **change)
    with pytest.raises(TableError, match=message):
        load(Vehicle, f"name,start,{','.join(change)}\nVan,D,{','.join(change.values())}")


def test_a_vehicle_that_requests_are_pinned_to_is_not_deleted(courier):
    load(Vehicle, "name,start\nSpare,D")
    vans.add("other", "A", "B", pinned_to="Spare #1")
    with pytest.raises(Refused, match=r"pinned to it\. This concerns other"):
        editing.delete(Vehicle.objects.get(name="Spare"))


def test_any_other_change_is_shown_in_the_reply_the_timeline_and_the_plan(courier):
    url = f"/api/v1/vehicles/{Vehicle.objects.get().pk}/"
    reply = courier.api().patch(url, {"capacity_kg": 600, "shift_end": "12:00"}, format="json")
    assert "This concerns x, y." in reply.json()["notes"][-1]
    assert "The vehicle Van was changed: shift end, capacity kg" in page(courier, named("x"))
    assert "The vehicle Van was changed" in page(courier, courier.run)
    listed = courier.api().get("/api/v1/requests/?problem=affected").json()["results"]
    assert [request["reference"] for request in listed] == ["x", "y"]


def test_a_moved_location_names_the_work_there_and_a_new_name_concerns_none(courier):
    assert edit(Location, "C", name="Corner") == []
    assert "This concerns y." in edit(Location, "C", latitude="0.1")[0]
    assert "This concerns x, y." in edit(Location, "D", opening_hours="09:00-10:00")[0]
    assert kinds("x") == ["planned", "affected"]


def test_a_hub_keeps_its_code_and_zone_while_freight_is_booked_through_it(lines):
    by_express(lines, "A")
    with pytest.raises(Refused, match="concerns A"):
        edit(Location, "AIR", time_zone="Asia/Tokyo")
