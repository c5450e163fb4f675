from datetime import datetime, timedelta

import pytest
import time_machine
from django.test import Client
from django_scopes import scopes_disabled

from config import demo
from config.demo import dispatch
from planning.carriers.models import Carrier, Membership
from planning.carriers.scoping import carrier_scope
from planning.drivers import planner
from planning.fleet import days
from planning.hubs.services import start_planning
from tests.lifecycle.support import finished
from tests.support import Member, planned


def test_loading_twice_gives_each_carrier_one_plannable_day(db):
    demo.load()
    demo.load()
    assert Carrier.objects.count() == 7
    for carrier in Carrier.objects.filter(name__in=[firm.name for firm in demo.FIRMS]):
        with carrier_scope(carrier):
            assert days.open_requests(days.next_day_with_work()).count() == 60
            plan = planned(Member(Membership.objects.first()), day=None).typed_result
            assert ["11,400 kg" in entry.reason for entry in plan.unserved] == [True]


def test_the_demos_logins_and_tokens_work_only_while_the_demo_is_asked_for(db, settings):
    def can_enter():
        login = {"username": "donkey@demo.example", "password": demo.PASSWORD}
        return Client().post("/login/", login).status_code == 302, api.get(
            "/api/v1/runs/"
        ).status_code == 200

    demo.load()
    with scopes_disabled():
        api = Member(Membership.objects.get(user__username="donkey@demo.example")).api()
    assert can_enter() == (False, False)
    settings.DEMO = True
    assert can_enter() == (True, True)
    demo.lock_accounts()
    assert can_enter() == (False, False)


def test_the_groupage_firms_day_is_served_whole_through_its_hubs(db):
    demo.load()
    with carrier_scope(Carrier.objects.get(name=demo.GROUPAGE_NAME)):
        plan = finished(start_planning(None, iterations=2000)).typed_result
    assert (len(plan.journeys), len(plan.departures), plan.unserved) == (120, 6, ())


@pytest.mark.parametrize(
    "start", ["2027-01-02T11:22+01:00", "2027-01-03T23:55+01:00", "2027-01-04T00:05+01:00"]
)
def test_the_courier_has_a_roster_to_fill_whenever_the_demo_starts(db, monkeypatch, start):
    monkeypatch.setattr(dispatch, "PAST_DAYS", 0)
    with time_machine.travel(datetime.fromisoformat(start), tick=False):
        demo.load()
        with carrier_scope(Carrier.objects.get(name=demo.COURIER_NAME)):
            dispatch.bring_to_life()
            tomorrow = days.today() + timedelta(days=1)
            roster = finished(planner.start(None, tomorrow, iterations=1)).typed_result
    drivers = [change.work.driver for change in roster.changes if change.work.day == tomorrow]
    assert len(drivers) >= 2 and all(drivers)
    assert "Demo Hansel" not in drivers  # Who is absent then.
