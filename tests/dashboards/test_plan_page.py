import io
import json
import zipfile
from datetime import timedelta

from django.utils import timezone

from planning.network.models import Location, Request, Vehicle
from planning.orders.commitments import record_status
from planning.runs.services import accept
from planning.tables.reading.workbooks import read_workbook
from tests.support import load, planned


def test_the_page_says_what_was_left_out_and_that_travel_is_an_estimate(stocked, proposal):
    page = stocked.browser().get(proposal.get_absolute_url()).text
    assert "12,000 kg is more than the largest vehicle carries (9,000 kg)" in page
    assert "an estimate: the straight line" in page


def test_street_tiles_replace_the_outlines_when_the_operator_sets_a_style(
    stocked, proposal, settings
):
    settings.MAP_STYLE_URL = "https://tiles.example/style.json"
    page = stocked.browser().get(proposal.get_absolute_url())
    assert page.context["map"]["layout"]["map"]["style"] == settings.MAP_STYLE_URL


def test_users_text_stays_text_in_pages_charts_and_exports(stocked):
    load(Location, "code,name\nHH,<b>x</b>")
    load(Request, "reference,origin,destination,customer\n0041,BRE,HH,=1+1")
    Vehicle.objects.filter(name="12 t box").update(name="<b>x</b>")
    run, browser = planned(stocked), stocked.browser()
    for url in ("/requests/", "/vehicles/", run.get_absolute_url(), f"/routes/{run.pk}/sheets/"):
        assert "<b>x" not in browser.get(url).text
    figures = browser.get(run.get_absolute_url()).context
    assert "<b>x" not in json.dumps([figures["timeline"], figures["map"]["data"][-1]["hovertext"]])
    assert ",'=1+1," in browser.get(f"/runs/{run.pk}/export.csv").text
    workbook = zipfile.ZipFile(io.BytesIO(browser.get(f"/runs/{run.pk}/export.xlsx").content))
    assert b"<f>" not in workbook.read("xl/worksheets/sheet1.xml")


def test_the_export_accounts_for_every_request(stocked, proposal):
    sheet, _ = read_workbook(stocked.browser().get(f"/runs/{proposal.pk}/export.xlsx").content)
    actions = [row[sheet.rows[0].index("action")] for row in sheet.rows]
    assert [actions.count(kind) for kind in ("pickup", "delivery", "left out")] == [10, 10, 2]


def test_a_drivers_sheet_has_one_route_and_marks_cancellations(stocked, proposal):
    accept(proposal, stocked.user)
    route = proposal.typed_result.routes[0]
    record_status(Request.objects.get(reference=route.stops[0].reference), "cancelled")
    page = stocked.browser().get(f"/routes/{proposal.pk}/sheets/", {"vehicle": route.name}).text
    assert (page.count('class="sheet"'), page.count("Taken off")) == (1, 2)


def test_the_overview_follows_the_work(stocked, proposal):
    def titles():
        return [item.title for item in stocked.browser().get("/").context["items"]]

    assert titles()[0].endswith("a proposal awaits your decision")
    assert titles()[1].startswith("12 open orders")
    accept(proposal, stocked.user)
    Request.objects.filter(reference="0052").update(due=timezone.now() - timedelta(hours=1))
    assert titles()[0] == "1 order past due and not planned"
    assert titles()[1].startswith("1 open order for")
