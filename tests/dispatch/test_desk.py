"""The desk's pages, its paper and its quotes."""

import csv
import io

from django.urls import reverse

from planning.network.models import Location, Vehicle
from tests.dispatch.support import add_for_tomorrow as add
from tests.dispatch.support import send, tours
from tests.support import NEXT_DAY, load, planned, work

TOMORROW, HTMX = {"day": NEXT_DAY}, {"HX-Request": "true"}


def test_a_colleagues_change_reaches_an_open_desk(haulier, viewer):
    browser = viewer.browser()
    seen = TOMORROW | {"seen": browser.get("/dispatch/", TOMORROW).context["version"]}
    browser.get("/dispatch/", seen, headers=HTMX)
    seen["seen"] = browser.get("/dispatch/", TOMORROW).context["version"]
    assert browser.get("/dispatch/", seen, headers=HTMX).status_code == 204

    send(haulier, kind="unplan", references=["y"])
    page = browser.get("/dispatch/", seen, headers=HTMX)
    data = page.context["data"]
    assert [data["orders"][entry.order].reference for entry in data["waiting"]] == ["y"]
    assert "Unplanned y." in page.text


def test_a_desk_left_open_on_a_day_that_has_passed_goes_on_to_today(haulier, clock):
    clock(48)
    reply = haulier.browser().get("/dispatch/", TOMORROW, headers=HTMX)
    assert reply["HX-Redirect"] == "/dispatch/"


def test_the_desk_answers_a_wish_in_sentences(haulier):
    def answer(**wish):
        address = reverse("dispatch:amend")
        return haulier.browser().post(address, TOMORROW | wish, "application/json").json()

    wish = {"kind": "place", "references": ["y"], "vehicle": "Van #2"}
    assert answer(**wish, preview=True)["cost"].startswith("It adds 389.9")
    assert answer(**wish)["done"].startswith("Put y on Van #2. That adds 389.9")
    assert "no order" in answer(**wish | {"references": ["z"]})["refusal"]
    assert "Choose what to change" in answer(kind="place")["refusal"]


def test_the_routes_page_offers_to_add_to_the_accepted_routes(haulier):
    add("late", "A", "B")
    browser = haulier.browser()
    assert "Add to the accepted routes" in browser.get("/routes/", TOMORROW).text

    desk = browser.post(reverse("dispatch:propose"), TOMORROW | {"seconds": 1}).url
    assert "Replanning" in browser.get(desk).text
    work()
    [offer, _] = browser.get(desk).context["offers"]
    assert "1 change proposed" in browser.get(offer["run"].get_absolute_url()).text
    assert browser.post(reverse("dispatch:accept", args=[offer["run"].pk])).url == desk
    assert "LATE" in tours(NEXT_DAY)["Van #1"]


def test_every_sheet_and_export_shows_the_plan_as_it_stands(haulier):
    add("late", "A", "B")
    send(haulier, kind="place", references=["late", "y"], vehicle="Van #2")
    send(haulier, kind="cancel", references=["x"])
    browser, plan = haulier.browser(), haulier.plan.pk

    for address in (reverse("routes:sheets", args=[plan]), reverse("dispatch:sheets")):
        [sheet] = browser.get(address, TOMORROW).context["lists"]
        assert (sheet.label, sorted(sheet.route.references)) == ("Van #2", ["late", "y"])
    for reply in (
        browser.get(reverse("runs:export", args=[plan, "csv"])),
        browser.get(reverse("dispatch:export", args=["csv"]), TOMORROW),
        haulier.api().get("/api/v1/board/export/csv/", TOMORROW),
    ):
        rows = csv.DictReader(io.StringIO(reply.text.lstrip("\ufeff")))
        found = {(row["vehicle"], row["reference"]) for row in rows if row["reference"]}
        assert found == {("Van #2", "late"), ("Van #2", "y")}


def test_a_type_with_one_vehicle_has_no_number_on_paper_or_on_the_desk(haulier):
    load(Vehicle, "name,count,start,end\nArtic,1,D,D")
    send(haulier, kind="place", references=["y"], vehicle="Artic")
    browser = haulier.browser()

    sheets = browser.get(reverse("dispatch:sheets"), TOMORROW).text
    assert "<h1>Artic</h1>" in sheets and "<h1>Van #1</h1>" in sheets
    assert "Put y on Artic." in browser.get("/dispatch/", TOMORROW).text


def test_a_quote_is_for_the_routes_as_they_stand(haulier):
    def best(path):
        asked = {"origin": "B", "destination": "C", "weight_kg": 950, "due": f"{NEXT_DAY} 11:00"}
        fit = haulier.api().post(f"/api/v1/{path}", asked, format="json").json()["fits"][0]
        return fit["route"]["number"], round(float(fit["added_cost"]))

    paths = f"board/quote/?day={NEXT_DAY}", f"runs/{haulier.plan.pk}/quote/"
    send(haulier, kind="swap", vehicle="Van #1", other="Van #2")
    assert list(map(best, paths)) == [(2, 260)] * 2
    page = haulier.browser().get("/dispatch/quote/", TOMORROW | {"origin": "B", "destination": "C"})
    assert "It fits best on Van #2" in page.text
    assert '<option value="B" selected>' in page.text


def test_each_time_is_on_its_places_clock_and_names_one_that_is_not_ours(haulier):
    load(Location, "code,latitude,longitude,time_zone\nE,0,0.45,Europe/Helsinki")
    add("abroad", "D", "E", ready=9, due=11)
    run, browser = planned(haulier, NEXT_DAY), haulier.browser()
    there = "12:00\N{NO-BREAK SPACE}EET"

    page = browser.get(run.get_absolute_url())
    assert "12:00 EET" in page.text.replace("\N{NO-BREAK SPACE}", " ")
    assert there in str(page.context["map"]).replace("\\xa0", "\N{NO-BREAK SPACE}")
    assert 'aria-label="Key to the map"' in page.text
    moving = browser.get(reverse("routes:move", args=[run.pk]), {"request": "abroad"}).text
    assert f"<td>{there}</td>" in moving and "<td>09:00</td>" in moving
    assert there in browser.get(reverse("dashboards:compare", args=[run.pk])).text

    send(haulier, kind="place", references=["abroad"], vehicle="Van #2")
    assert there in browser.get("/dispatch/detail/", TOMORROW | {"vehicle": "Van #2"}).text
