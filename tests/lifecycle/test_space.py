"""One ledger for express and door to door, and a timetable that changes beneath it."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from planning.carriers.errors import Refused
from planning.express.models import Stranded
from planning.network import editing
from planning.network.models import Service
from planning.runs.services import accept
from planning.scheduled import movements, timetables
from planning.tables.errors import TableError
from planning.uploads import importing
from tests.door_to_door.support import at
from tests.express.support import planned_batch
from tests.lifecycle.support import (
    add,
    book,
    by_express,
    door_to_door,
    finished,
    fresh_options,
    kinds,
    movement,
    named,
    offered,
    options,
    post,
    route,
    shipment,
)
from tests.support import DAY, load

HEADER = "service,origin,destination,departure,arrival"


def edit(service, **cells):
    return editing.save(Service.objects.get(service=service), cells)[1]


@pytest.mark.parametrize("size", [{"kg": 90}, {"kg": 1, "volume_m3": 1.5}])
def test_what_express_has_booked_is_not_offered_door_to_door(lines, size):
    by_express(lines, "E", **size)
    add("D", **size)
    assert offered(options(lines, "D")) == ["T2"]


def test_what_door_to_door_has_booked_is_not_planned_by_express(lines):
    door_to_door(lines, "D")
    by_express(lines, "E")
    assert (route("D"), route("E")) == (["T1"], ["T2", "N2"])


def test_of_two_planners_that_saw_the_same_room_only_one_gets_it(lines):
    add("D", planner="door_to_door")
    stale = options(lines, "D")
    by_express(lines, "E")
    with pytest.raises(Refused, match="T1 no longer has space for D"):
        book(lines, stale, "T1")
    assert movement("T1").booked_kg == 90


def test_booking_another_option_moves_the_space(lines):
    add("D")
    run = options(lines, "D")
    book(lines, run, "T1")
    book(lines, run, "T2")
    assert (route("D"), movement("T1").booked_kg) == (["T2"], 0)


def test_a_cancellation_under_express_reaches_door_to_door(lines):
    door_to_door(lines, "D", kg=40)
    by_express(lines, "E", kg=40)
    accept(finished(movements.disrupt(movement("T1"), lines.user, cancelled=True)), lines.user)
    assert (shipment("D").stage, route("D"), route("E")) == ("waiting", [], ["T2", "N2"])
    assert offered(fresh_options("D")) == ["T2"]


def test_a_cancellation_on_a_shipments_page_reaches_express_and_can_be_taken_back(lines):
    booked = door_to_door(lines, "D", kg=40)
    by_express(lines, "E", kg=40)
    post(lines, f"shipments/{booked.pk}/events", event="cancelled")
    assert (route("E"), Stranded.objects.count()) == ([], 1)
    post(lines, f"movements/{movement('T1').pk}/reinstate")
    accept(planned_batch(lines), lines.user)
    assert route("E") == ["T1", "N1"]


def test_a_delay_reaches_both(lines):
    door_to_door(lines, "D", kg=40)
    by_express(lines, "E", kg=40)
    accept(finished(movements.disrupt(movement("T1"), lines.user, delay_minutes=90)), lines.user)
    assert (shipment("D").move.arrival, route("E")[-1]) == (at(9.5), "N2")
    fresh_options("D")
    assert [named(reference).expected_delivery for reference in "DE"] == [at(15), at(15)]


def test_less_capacity_leaves_behind_the_least_urgent_of_both_planners(lines):
    door_to_door(lines, "D", kg=40, due=20)
    by_express(lines, "E", kg=40, due=13)
    assert movements.disrupt(movement("T1"), lines.user, capacity_kg=50) is None
    assert (route("D"), route("E"), kinds("D")[-1]) == ([], ["T1", "N1"], "stranded")


@pytest.mark.parametrize(
    ("service", "change", "to_options", "to_batch"),
    [
        ("T1", {"cost": "80"}, "price of T1 is now 80.00, not 50.00", "price has changed"),
        ("N1", {"cost_per_kg": "1"}, "price of N1 is now 140.00", "price has changed"),
        ("T1", {"capacity_kg": "89"}, "no longer has space", "filled up since: T1"),
    ],
)
def test_accepting_checks_prices_and_space_again(lines, service, change, to_options, to_batch):
    add("X")
    choices, batch = options(lines, "X"), planned_batch(lines)
    edit(service, **change)
    with pytest.raises(Refused, match=to_options):
        book(lines, choices, "T1")
    with pytest.raises(Refused, match=to_batch):
        accept(batch, lines.user)
    assert named("X").status == "open"


def test_bookings_move_with_a_retimed_row_and_keep_its_space(lines):
    by_express(lines, "A")
    [note] = edit("T1", departure=str(at(6.5)), arrival=str(at(8.5)))
    assert "now runs from" in note and "This concerns A." in note
    by_express(lines, "B")
    assert (route("A"), route("B")) == (["T1", "N1"], ["T2", "N2"])
    assert (movement("T1").scheduled, named("A").expected_pickup) == (at(6.5), at(6.5))
    assert "1 order accepted before" in lines.browser().get("/").text


def test_a_retimed_row_that_breaks_a_connection_strands_its_freight(lines):
    by_express(lines, "A")
    edit("T1", departure=str(at(7.5)), arrival=str(at(9.5)))
    assert (route("A"), kinds("A")[-2:]) == ([], ["affected", "stranded"])


def test_a_weekly_row_takes_each_days_bookings_along(lines):
    Service.objects.all().delete()
    load(Service, f"{HEADER},weekdays,capacity_kg\nW,WORKS,SHOP,06:00,08:00,daily,100")
    by_express(lines, "A")
    load(Service, f"{HEADER},weekdays\nW,WORKS,SHOP,07:00,09:00,daily")
    assert (Service.objects.get().capacity_kg, movement("W").scheduled) == (100, at(7))
    others = "".join(str(day) for day in range(1, 8) if day != DAY.isoweekday())
    with pytest.raises(Refused, match=r"would no longer run.*concerns A"):
        edit("W", weekdays=others)


def test_a_departure_that_has_left_is_not_offered_again_when_its_row_is_made_later(lines, clock):
    by_express(lines, "A", kg=10)
    clock(7)
    edit("T1", departure=str(at(8)), arrival=str(at(10)))
    add("D", kg=10)
    assert (offered(options(lines, "D")), movement("T1").departs) == (["T2"], at(6))


def test_uploading_a_retimed_row_replaces_the_old_one_unless_told_otherwise(lines):
    by_express(lines, "A")
    content = f"{HEADER}\nT1,WORKS,AIR,{at(6.5)},{at(8.5)}".encode()
    beside = importing.preview(Service, content, {"retimed": "no"})
    assert (len(beside.new), "is added beside" in " ".join(beside.reading.notes)) == (1, True)
    file = SimpleUploadedFile("timetable.csv", content)
    reply = lines.api().post("/api/v1/timetable/upload/", {"file": file}).json()
    assert (reply["new"], reply["changed"]) == (0, 1)
    assert "T1 from WORKS is retimed" in " ".join(reply["notes"])
    assert (Service.objects.get(service="T1").capacity_kg, movement("T1").scheduled) == (
        100,
        at(6.5),
    )


def test_the_next_days_rows_and_a_file_with_both_departures_retime_nothing(lines):
    load(Service, f"{HEADER}\nT1,WORKS,AIR,{at(30)},{at(32)}")
    load(Service, f"{HEADER}\nT2,WORKS,AIR,{at(9)},{at(11)}\nT2,WORKS,AIR,{at(14)},{at(16)}")
    assert [Service.objects.filter(service=name).count() for name in ("T1", "T2")] == [2, 2]


def test_a_list_by_keys_does_not_double_a_booked_departure(lines):
    by_express(lines, "A")
    row = {"service": "T1", "origin": "WORKS", "destination": "AIR"}
    row |= {"departure": at(6.5), "arrival": at(8.5)}
    reply = lines.api().post("/api/v1/timetable/bulk/", [row], format="json")
    assert (reply.status_code, "with bookings" in reply.text) == (400, True)


def test_a_capacity_below_what_is_booked_is_refused_in_every_way_in(lines):
    by_express(lines, "A")
    with pytest.raises(Refused, match=r"has 90 kg booked, which is more than 80.*concerns A"):
        edit("T1", capacity_kg="80")
    content = f"{HEADER},capacity_kg\nT1,WORKS,AIR,{at(6)},{at(8)},80"
    with pytest.raises(TableError, match="has 90 kg booked"):
        load(Service, content)
    [fault] = importing.preview(Service, content.encode(), names_requests=False).reading.faults
    assert fault.message.endswith("This concerns 1 order.")
    edit("T1", capacity_kg="90")
    assert movement("T1").limit_kg == 90


def test_a_booked_service_is_deleted_only_once_its_movement_is_cancelled(lines):
    door_to_door(lines, "D")
    with pytest.raises(Refused, match="Cancel that departure first"):
        editing.delete(Service.objects.get(service="T1"))
    with pytest.raises(Refused, match="concerns D"):
        timetables.delete_network("", lines.user)
    movements.disrupt(movement("T1"), lines.user, cancelled=True)
    timetables.delete_network("", lines.user)
    assert not Service.objects.exists()
