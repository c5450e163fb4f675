from datetime import timedelta

from django.urls import reverse

from planning.express.models import Movement, Rolling
from tests.door_to_door.support import at, place_id, stock_trucker


def test_rolling_batches_are_switched_on_and_off(owner):
    browser, address = owner.browser(), reverse("express:rolling")
    with owner.scope:
        stock_trucker()
        assert "greater than or equal to 5" in browser.post(address, {"every_minutes": 1}).text
        browser.post(address, {"every_minutes": 30, "hours_ahead": 6})
        assert Rolling.objects.get().every_minutes == 30
        browser.post(address, {"off": ""})
        assert not Rolling.objects.exists()


def test_a_departure_with_no_booking_is_found_and_delayed(owner):
    browser, address = owner.browser(), reverse("express:find_movement")
    with owner.scope:
        stock_trucker()
        wanted = {
            "service": "T1",
            "origin": place_id(owner, "WORKS"),
            "scheduled": f"{at(6):%Y-%m-%dT%H:%M}",
        }
        assert browser.post(address, wanted | {"service": "T9"}).context["form"].errors
        found = browser.post(address, wanted).url
        page = browser.post(f"{found}disrupt/", {"delay_minutes": 20}, follow=True)
        assert "No order needs another route" in page.text
        assert Movement.objects.get().departs == at(6) + timedelta(minutes=20)
