from django.test import Client
from django_scopes import scopes_disabled

from config import demo
from planning.carriers.models import Carrier, Membership
from planning.carriers.scoping import carrier_scope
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
