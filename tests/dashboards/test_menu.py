import re

import pytest

from planning.carriers.carrier import Work
from tests.support import member

PLANNERS = {"Routes", "Through hubs", "Door to door", "Express", "Consolidation", "Exchange"}


def menu_of(who, path="/"):
    menu = who.browser().get(path).text.split('aria-label="Main"')[1].split("</nav>")[0]
    return [text.strip() for text in re.findall(r">([^<>]+)<", menu) if text.strip()]


def test_the_menu_follows_the_working_day(owner):
    day = ["Orders", "Planning", "On the road", "Partners", "Reports", "Settings"]
    assert list(dict.fromkeys(entry for entry in menu_of(owner) if entry in day)) == day


def test_a_carrier_that_has_not_said_what_it_does_sees_every_planner(owner):
    assert set(menu_of(owner)) >= PLANNERS


@pytest.mark.parametrize(
    ("work", "planners"),
    [
        (Work.ROUTES, {"Routes"}),
        (Work.HUBS, {"Routes", "Through hubs"}),
        (Work.DOOR_TO_DOOR, {"Door to door"}),
        (Work.EXPRESS, {"Express"}),
        (Work.CONSOLIDATION, {"Consolidation"}),
        (Work.EXCHANGE, {"Routes", "Exchange"}),
    ],
)
def test_a_carrier_sees_the_planners_for_its_work(owner, outsider, work, planners):
    reply = owner.api().put("/api/v1/kinds-of-work/", {"kinds_of_work": [work]}, format="json")
    assert reply.json() == {"kinds_of_work": [work]}
    assert PLANNERS & set(menu_of(owner)) == planners
    assert set(menu_of(outsider)) >= PLANNERS


def test_a_planner_that_the_menu_leaves_out_keeps_its_address(owner):
    owner.api().put("/api/v1/kinds-of-work/", {"kinds_of_work": ["routes"]}, format="json")
    assert owner.browser().get("/express/").status_code == 200


def test_only_an_owner_says_what_the_carrier_does_and_only_in_known_words(owner):
    def say(who, word):
        return who.api().put("/api/v1/kinds-of-work/", {"kinds_of_work": [word]}, format="json")

    assert say(member("Example Freight", "desk", "dispatcher"), "routes").status_code == 403
    assert "rockets" in say(owner, "rockets").text
    assert set(menu_of(owner)) >= PLANNERS
