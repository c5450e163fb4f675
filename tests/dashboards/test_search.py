import pytest

from planning.network.models import Customer, Driver, Location, Request, Vehicle
from tests.support import load, member


@pytest.fixture
def filled(owner):
    with owner.scope:
        load(Location, "code,name,latitude,longitude\nD,Depot,53,8\nM,Otter Mill,53.1,8.1")
        load(Vehicle, "name,start,shift_start,shift_end,cost_per_km\nOtter van,D,6:00,18:00,1")
        load(Driver, "name,depot,qualifications\nAda Otter,D,Forklift")
        load(Customer, "name,account\nOtter Tea,4711\nOtter Ink,4712")
        load(Request, "reference,origin,destination,customer\nA1,D,M,Otter Tea\n<b>2,M,D,Otter Tea")
    return owner


def found(who, text):
    return {(h["kind"], h["name"]) for h in who.api().get("/api/v1/search/", {"q": text}).json()}


def test_one_word_finds_things_of_every_kind(filled):
    assert found(filled, "otter") == {
        *(("customers", name) for name in ("Otter Tea", "Otter Ink")),
        *(("requests", name) for name in ("A1", "<b>2")),
        ("locations", "M"),
        ("vehicles", "Otter van"),
        ("drivers", "Ada Otter"),
    }


def test_a_driver_is_found_by_a_qualification(filled):
    assert found(filled, "FORK") == {("drivers", "Ada Otter")}


def test_every_hit_leads_to_a_page_and_stays_text(filled):
    browser = filled.browser()
    assert "&lt;b&gt;2" in browser.get("/search/", {"q": "otter"}).text
    for hit in filled.api().get("/api/v1/search/?q=otter").json():
        assert browser.get(hit["url"]).status_code == 200


def test_a_reference_opens_its_order(filled):
    assert "Order A1" in filled.browser().get("/search/", {"q": " a1 "}, follow=True).text


def test_another_carrier_finds_nothing(filled, outsider):
    assert found(outsider, "otter") == set()


def test_accounts_are_found_only_by_those_who_see_prices(filled):
    filled.carrier.prices_from = "owner"
    filled.carrier.save()
    assert found(filled, "4711") == {("customers", "Otter Tea")}
    assert found(member("Example Freight", "viewer", "viewer"), "4711") == set()


@pytest.mark.parametrize("text", ["", "%", "_", "\0", "x" * 5000])
def test_odd_text_finds_nothing(filled, text):
    reply = filled.browser().get("/search/", {"q": text})
    assert reply.status_code == 200 and "Otter" not in reply.text
