from django.urls import reverse

from tests.door_to_door.support import place_id, settle, stock, stock_trucker


def test_options_are_asked_for_by_reference(owner):
    with owner.scope:
        stock_trucker()
    browser, address = owner.browser(), reverse("door_to_door:ask")
    assert "no order with that reference" in browser.post(address, {"reference": "Y"}).text
    started = browser.post(address, {"reference": "X", "late_cost": 500})
    with owner.scope:
        settle()
    page = browser.get(started.url, follow=True).text
    assert "Book this option" in page
    assert "no factor or mode in the timetable" in page  # Rather than 0 kg of CO₂.


def test_a_preference_for_one_place_leaves_the_general_one_alone(owner):
    with owner.scope:
        stock_trucker()
    browser, address = owner.browser(), reverse("door_to_door:preferences")
    rest = {"cost_per_hour_late": 0, "recovery_cost": 900}
    browser.post(address, {"late_cost": 100, **rest})
    page = browser.post(
        address, {"place": place_id(owner, "AIR"), "late_cost": 700, **rest}, follow=True
    )
    saved = {p.location and p.location.code: p.late_cost for p in page.context["preferences"]}
    assert saved == {None: 100, "AIR": 700}


def test_partners_agree_on_a_hand_over_through_a_link_that_works_once(owner, outsider):
    for who in (owner, outsider):
        with who.scope:
            stock(["AIR", "FAR"], [("T1", "AIR", "FAR", 6, 8, 100)])
    proposal = {"location": place_id(owner, "AIR")}
    proposed = owner.browser().post(reverse("door_to_door:partners"), proposal)
    same, other = ({"location": place_id(outsider, code)} for code in ("AIR", "FAR"))
    link, browser = proposed.context["link"], outsider.browser()
    assert "Example Freight" in browser.get(link).text
    assert browser.post(link, other).context["form"].errors["location"]
    assert "Example Freight" in browser.post(link, same, follow=True).text
    assert browser.get(link).status_code == 404
