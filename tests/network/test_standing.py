from datetime import UTC, datetime

import pytest
import time_machine
from django.core.cache import cache

from planning.network import editing
from planning.network.models import Holiday, Request, StandingOrder
from planning.orders import tasks
from tests.support import load

HEADER = "name,from,to,weekdays,ready,due,days_to_deliver,on_holidays,pallets\n"


@pytest.fixture
def clock(stocked):
    """From Monday 22 March 2027. Good Friday is the 26th, and the clocks change on the 28th."""
    Request.objects.all().delete()
    with time_machine.travel(datetime(2027, 3, 22, 4, tzinfo=UTC), tick=False) as traveller:

        def move_to(day):
            traveller.move_to(datetime(2027, 3, day, 4, tzinfo=UTC))
            cache.clear()
            tasks.make_standing_requests()

        yield move_to


def made():
    def local(request, name):
        return f"{getattr(request, name).astimezone(request.origin.zone):%d %H:%M}"

    found = Request.objects.order_by("reference")
    return {r.reference[-4:]: (local(r, "ready"), local(r, "due")) for r in found}


def test_requests_are_made_a_week_ahead_at_their_local_times(clock):
    load(StandingOrder, f"{HEADER}Bread,BRE,HH,Mon Thu,06:00,11:00,,,2")
    assert made() == {
        day: (f"{day[2:]} 06:00", f"{day[2:]} 11:00") for day in ("0322", "0325", "0329")
    }
    clock(25)
    assert list(made())[3:] == ["0401"]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ("skip", {}),
        ("next day", {"0326": ("30 06:00", "31 11:00")}),
        ("as usual", {"0326": ("26 06:00", "29 11:00")}),
    ],
)
def test_public_holidays_skip_or_move_a_turn(clock, stocked, rule, expected):
    load(StandingOrder, f"{HEADER}Bread,BRE,HH,Fri,06:00,11:00,1,{rule},2")
    browser = stocked.browser()
    form = browser.get("/settings/carrier/").context["form"]
    filled = {field.name: field.value() for field in form if field.value()}
    browser.post("/settings/carrier/", filled | {"public_holidays": "DE-HB"})
    assert made() == expected


def test_a_holiday_of_ones_own_takes_its_request_away_and_gives_it_back(clock):
    load(StandingOrder, f"{HEADER}Bread,BRE,HH,Wed,06:00,11:00,,,2")
    load(Holiday, "day,name\n24.03.2027,Works outing")
    assert made() == {}
    editing.delete(Holiday.objects.get())
    assert list(made()) == ["0324"]


def test_a_change_reaches_only_the_requests_that_nobody_has_touched(clock, stocked):
    load(StandingOrder, f"{HEADER}Bread,BRE,HH,Tue-Thu,06:00,11:00,,,2")
    editing.save(Request.objects.get(reference="Bread-270323"), {"pallets": "5"})
    editing.delete(Request.objects.get(reference="Bread-270324"))
    load(StandingOrder, "name,from,to,weekdays,pallets\nBread,BRE,HH,Tue-Thu,3")
    assert [r.pallets for r in Request.objects.order_by("reference")] == [5, 3]
    assert "Deleted" in stocked.browser().get(StandingOrder.objects.get().get_absolute_url()).text

    editing.delete(StandingOrder.objects.get())
    assert list(made()) == ["0323"]


def test_a_turn_whose_time_has_passed_is_not_made_and_an_old_request_stays(clock):
    load(StandingOrder, f"{HEADER}Early,BRE,HH,Mon Tue,02:00,03:00,,,2")
    assert list(made()) == ["0323", "0329"]
    clock(25)
    editing.delete(StandingOrder.objects.get())
    assert list(made()) == ["0323"]
