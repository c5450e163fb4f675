from django.urls import reverse

from exchange.models import Round
from tests.exchange.support import neighbours, run_errands
from tests.support import DAY, NEXT_DAY


def test_a_coalition_is_founded_joined_and_left_through_the_api(owner, outsider):
    first, second = owner.api(), outsider.api()
    founded = first.post("/api/v1/coalitions/", {"name": "Pair", "partners": ["X"]}, format="json")
    assert (founded.status_code, founded.json()["partners"]) == (201, ["Example Freight"])
    address = f"/api/v1/coalitions/{founded.json()['id']}/"

    second.post("/api/v1/coalitions/join/", first.post(f"{address}invite/").json())
    assert sorted(first.get(address).json()["partners"]) == ["Example Freight", "Rival Haulage"]
    assert second.post(f"{address}autopilot/", {"autopilot": True}).json() == {"autopilot": True}

    assert second.post(f"{address}leave/").status_code == 204
    assert second.get(address).status_code == 404


def test_a_coalition_is_founded_and_left_on_its_pages(owner):
    browser = owner.browser()
    page = browser.post(
        reverse("exchange:found"), {"name": "Pair", "sharing_rule": "shapley"}, follow=True
    )
    coalition = page.context["coalition"]
    assert (coalition.name, coalition.sharing_rule) == ("Pair", "shapley")
    page = browser.post(reverse("exchange:leave", args=[coalition.pk]), follow=True)
    assert list(page.context["coalitions"]) == []


def test_a_round_is_started_offered_to_and_sat_out_through_the_api(owner):
    coalition, west, _ = neighbours(owner)
    api = west.api()
    wish = {"coalition": coalition.pk, "day": DAY, "iterations": 50}
    assert api.post("/api/v1/rounds/", wish, format="json").status_code == 201
    address = f"/api/v1/rounds/{Round.objects.get().pk}/offer/"

    assert api.put(address, {}, format="json").status_code == 200
    run_errands()
    assert api.get(address).json()["transfer_price"]
    assert api.delete(address).status_code == 204
    assert api.get(address).status_code == 404


def test_a_round_is_started_from_its_form_unless_its_deadlines_are_out_of_order(owner):
    coalition, west, _ = neighbours(owner)
    browser, address = west.browser(), reverse("exchange:start", args=[coalition.pk])
    ends = {"offering_ends": f"{DAY}T08:00", "confirmation_ends": f"{DAY}T10:00"}
    wish = {"day": NEXT_DAY, "method": "trading", "seconds": 5, **ends}

    refused = browser.post(address, wish | {"bidding_ends": f"{DAY}T07:00"})
    assert refused.context["form"].errors
    assert not Round.objects.exists()

    started = browser.post(address, wish | {"bidding_ends": f"{DAY}T09:00"})
    assert started.url == Round.objects.get(day=NEXT_DAY).get_absolute_url()
