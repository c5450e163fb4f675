"""Forms, two editors at once, searching, and changing many rows."""

from datetime import timedelta

import pytest

from planning.carriers.models import Carrier
from planning.network.models import Location, Request
from planning.runs.services import accept
from tests.support import DAY, load, member


def opened(browser, url):
    form = browser.get(url).context["form"]
    return {field.name: field.value() or "" for field in form}


def stored(reference="0041"):
    return Request.objects.get(reference=reference)


@pytest.fixture
def url(stocked):
    return f"/requests/{stored().pk}/edit/"


def test_two_editors_keep_each_others_changes(stocked, url):
    first, second = stocked.browser(), member("Example Freight", "colleague").browser()
    mine, theirs = opened(first, url), opened(second, url)
    second.post(url, theirs | {"pallets": "9", "new_extra_title": "Gate", "new_extra_text": "4"})
    assert first.post(url, mine | {"customer": "New Ltd"}).status_code == 302
    assert (stored().pallets, stored().customer, stored().extras) == (9, "New Ltd", {"Gate": "4"})


def test_an_editor_sees_what_another_has_put_in_the_same_field_before_replacing_it(stocked, url):
    browser = stocked.browser()
    mine = opened(browser, url) | {"pallets": "7"}
    load(Request, "id,from,to,pallets\n0041,BRE,HH,9")
    form = browser.post(url, mine).context["form"]
    assert (form.errors["pallets"], stored().pallets) == (["It is now “9”."], 9)
    browser.post(url, {field.name: field.value() or "" for field in form})
    assert stored().pallets == 7


def test_the_api_refuses_a_change_to_a_version_that_is_no_longer_there(stocked):
    api, url = stocked.api(), f"/api/v1/requests/{stored().pk}/"
    seen = {"If-Match": api.get(url)["ETag"]}
    assert api.patch(url, {"pallets": 1}, headers=seen).status_code == 200
    assert api.patch(url, {"pallets": 2}, headers=seen).status_code == 409
    assert api.delete(url, headers=seen).status_code == 409


def test_a_program_that_knows_no_contacts_does_not_wipe_them(stocked):
    api, url = stocked.api(), f"/api/v1/requests/{stored().pk}/"
    api.patch(url, {"phone": "0123", "extras": {"Gate": "4"}}, format="json")
    reply = api.put(url, {"reference": "0041", "origin": "BRE", "destination": "HH"}).json()
    assert (reply["phone"], reply["extras"], reply["pallets"]) == ("0123", {"Gate": "4"}, None)


@pytest.mark.parametrize(
    ("mark", "typed", "weight", "shown"),
    [
        ("", "1.250", None, ""),
        ("", "1,5 t", 1500, "1,500"),
        ("comma", "1.250", 1250, "1.250"),
        ("point", "1.250", 1.25, "1.25"),
    ],
)
def test_a_form_reads_numbers_as_a_file_does_and_pages_write_them_the_carriers_way(
    stocked, url, mark, typed, weight, shown
):
    Carrier.objects.update(decimal_mark=mark)
    browser = stocked.browser()
    page = browser.post(url, opened(browser, url) | {"weight_kg": typed})
    if weight is None:
        assert "could mean 1250 or 1.25" in page.context["form"].errors["weight_kg"][0]
    else:
        assert stored().weight_kg == weight
        assert f"<dd>{shown}</dd>" in browser.get(stored().get_absolute_url()).text


def test_the_planners_forms_follow_the_same_rule(stocked):
    browser = stocked.browser()
    page = browser.post(
        "/settings/carrier/", opened(browser, "/settings/carrier/") | {"speed_kmh": "1.250"}
    )
    assert "could mean" in page.context["form"].errors["speed_kmh"][0]


def test_a_form_asks_before_it_guesses_a_position(stocked):
    browser, given = stocked.browser(), {"code": "W", "name": "Weber"}
    assert "Shall it be placed at" in browser.post("/locations/add/", given).text
    browser.post("/locations/add/", given | {"answer:new_places": "yes"})
    place = Location.objects.get(code="W")
    assert "Approximate" in browser.get("/locations/?approximate=on").text

    moved = {"was": f"{place.latitude} {place.longitude}", "latitude": "53.1", "longitude": "8.9"}
    browser.post(f"/locations/{place.pk}/position/", moved)
    page = browser.post(f"/locations/{place.pk}/position/", moved | {"latitude": "1"}, follow=True)
    place.refresh_from_db()
    assert (place.latitude, place.approximate, "Someone has moved" in page.text) == (
        53.1,
        False,
        True,
    )


def test_a_phone_number_outdates_no_plan_and_reaches_the_drivers_sheet(stocked, proposal, url):
    browser = stocked.browser()
    load(Location, "code,street,notes\nHH,Kai 7,Rear <gate>")
    accept(proposal, stocked.user)
    form = opened(browser, url)
    assert "weight_kg" not in form
    browser.post(url, form | {"phone": "0123 456", "instructions": "Call first"})
    sheet = browser.get(f"/routes/{proposal.pk}/sheets/").text
    export = browser.get(f"/runs/{proposal.pk}/export.csv").text
    assert all(text in sheet and text in export for text in ("Kai 7", "0123 456", "Call first"))
    assert "Rear &lt;gate&gt;" in sheet


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("MÜLLER", 1),
        ("muller", 1),
        ("strasse", 1),
        ("STRAßE", 1),
        ("lodz", 1),
        ("тара", 1),
        ("[a]*", 1),
        ("mu.ler", 0),
        ("?", 0),
        ("\\", 0),
        ("osnabruck", 1),
    ],
)
def test_search_ignores_case_and_accents(stocked, text, count):
    load(Request, "id;from;to;customer\nX;BRE;HH;Müller Straße Łódź ТАРА [a]*")
    assert stocked.api().get("/api/v1/requests/", {"search": text}).json()["count"] == count


def select(member, *references, query="", **fields):
    ids = [stored(reference).pk for reference in references]
    page = member.browser().post(
        f"/requests/selected/{query}", {"selected": ids, **fields}, follow=True
    )
    return " ".join(map(str, page.context["messages"]))


def test_many_requests_are_moved_pinned_cancelled_and_deleted_at_once(stocked):
    before, summer = stored().ready, DAY + timedelta(days=180)
    assert "2 orders moved" in select(stocked, "0041", "0042", action="move", day=summer)
    assert stored().ready - before == timedelta(days=180, hours=-1)
    select(stocked, "0041", "0042", action="pin", vehicle="12 t box #2")
    select(stocked, "0041", "0042", action="cancel")
    assert (stored("0042").pinned_to, stored("0042").status) == ("12 t box #2", "cancelled")
    assert "no vehicle “Tank”" in select(stocked, "0043", action="pin", vehicle="Tank")
    assert "list has changed" in select(stocked, query="?status=cancelled", action="delete", all=3)
    select(stocked, query="?status=cancelled", action="delete", all=2)
    assert Request.objects.count() == 10


@pytest.mark.parametrize("action", ["move", "pin", "delete"])
def test_one_planned_request_keeps_the_whole_selection_as_it_is(stocked, proposal, action):
    accept(proposal, stocked.user)
    before = stored("0051").to_row()
    said = select(
        stocked, "0041", "0051", action=action, day=DAY + timedelta(days=1), vehicle="12 t box"
    )
    assert "0041" in said and stored("0051").to_row() == before


def test_another_carriers_rows_cannot_be_selected(stocked, outsider):
    chosen = {"ids": [stored().pk], "action": "delete"}
    assert outsider.api().post("/api/v1/requests/selected/", chosen).status_code == 400
    assert stocked.api().post("/api/v1/requests/selected/", chosen).json()["count"] == 1


def test_a_request_is_copied_whatever_has_become_of_it(stocked, proposal):
    accept(proposal, stocked.user)
    browser, original = stocked.browser(), stored()
    url = f"/requests/{original.pk}/copy/"
    browser.post(url, opened(browser, url))
    reply = stocked.api().post(f"/api/v1{url}", {"day": DAY + timedelta(days=1)}).json()
    copies = stored("0041-2"), stored(reply["reference"])
    assert [(c.status, c.weight_kg, (c.due - original.due).days) for c in copies] == [
        *(("open", 1250.5, 0), ("open", 1250.5, 1))
    ]
