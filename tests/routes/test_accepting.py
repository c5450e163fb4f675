import pytest

from planning.carriers.errors import Refused
from planning.fleet import availability, days
from planning.fleet.models import Booking
from planning.network import editing
from planning.network.models import Location, Request, Vehicle
from planning.orders import commitments
from planning.runs.services import accept, withdraw
from tests.support import DAY, NEXT_DAY, load, planned


def with_status(status):
    return sorted(Request.objects.filter(status=status).values_list("reference", flat=True))


def test_a_proposal_commits_nothing_until_it_is_accepted_and_then_only_once(stocked, proposal):
    assert len(with_status("open")) == 12
    accept(proposal, stocked.user)
    accept(proposal, stocked.user)
    assert with_status("open") == ["0051", "0052"]
    assert Booking.objects.count() == len(proposal.typed_result.routes)


@pytest.mark.parametrize(
    ("model", "key", "change"),
    [
        (Request, "0044", {"weight_kg": "5000"}),
        (Vehicle, "18 t reefer", {"skills": ""}),
        (Location, "CE", {"latitude": "50"}),
    ],
)
def test_a_proposal_whose_input_changed_is_refused_by_name(stocked, proposal, model, key, change):
    editing.save(model.objects.get(**{model.table.key: key}), change)
    with pytest.raises(Refused, match=key):
        accept(proposal, stocked.user)
    assert (len(with_status("open")), Booking.objects.count()) == (12, 0)


def test_correcting_a_request_that_was_left_out_does_not_spoil_the_proposal(stocked, proposal):
    editing.delete(Request.objects.get(reference="0051"))
    accept(proposal, stocked.user)
    assert len(with_status("planned")) == 10


def test_of_two_rival_proposals_only_one_is_accepted(stocked, proposal):
    rival = planned(stocked)
    accept(proposal, stocked.user)
    with pytest.raises(Refused, match=r"no longer open: 0041 \(planned\)"):
        accept(rival, stocked.user)


def test_a_vehicle_is_not_booked_twice(stocked):
    load(Vehicle, "name,start,count\n12 t box,BRE,1\n18 t reefer,BRE,0")
    Request.objects.exclude(reference="0041").update(status="cancelled")
    first = planned(stocked)
    Request.objects.filter(reference="0041").update(status="cancelled")
    Request.objects.filter(reference="0046").update(status="open")
    second = planned(stocked)
    accept(second, stocked.user)
    Request.objects.filter(reference="0041").update(status="open")
    with pytest.raises(Refused, match="12 t box #1"):
        accept(first, stocked.user)


def test_a_second_plan_gets_only_the_time_that_the_first_left(stocked, proposal):
    accept(proposal, stocked.user)
    shifts = availability.free_shifts(DAY, editing.places_of())
    assert shifts
    for shift in shifts:
        booked = Booking.objects.filter(vehicle__name=shift.vehicle.name, number__in=shift.numbers)
        assert not booked.filter(start__lt=shift.end, end__gt=shift.start).exists()


def test_withdrawing_frees_requests_and_vehicles_until_work_has_begun(stocked, proposal):
    accept(proposal, stocked.user)
    withdraw(proposal, stocked.user)
    assert (len(with_status("open")), Booking.objects.count()) == (12, 0)
    accept(proposal, stocked.user)
    commitments.record_status(Request.objects.get(reference="0041"), "under_way")
    with pytest.raises(Refused, match="0041"):
        withdraw(proposal, stocked.user)


def test_a_cheap_subcontractor_gets_the_request(stocked):
    load(Request, "reference,origin,destination,subcontract_price\n0046,BRE,MS,1")
    accept(planned(stocked), stocked.user)
    assert with_status("subcontracted") == ["0046"]


def test_a_day_holds_the_requests_that_are_ready_and_not_yet_past_due(stocked):
    load(Request, f"reference,origin,destination,ready,due\nlong,H,HH,{DAY} 08:00,{NEXT_DAY} 18:00")
    load(Request, f"reference,origin,destination,due\nlater,H,HH,{NEXT_DAY} 18:00\nany,H,HH,")
    assert days.next_day_with_work() == DAY
    assert not days.open_requests(DAY).filter(reference="later").exists()
    assert [r.reference for r in days.open_requests(NEXT_DAY)] == ["any", "later", "long"]
