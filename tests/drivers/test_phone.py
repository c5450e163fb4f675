import logging
import zipfile
from datetime import timedelta
from io import BytesIO
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from PIL import Image

from config.logs import Discreet
from planning.carriers.errors import Refused
from planning.dispatch import amendments
from planning.dispatch.models import Event
from planning.dispatch.wishes import Kind, Wish
from planning.drivers import reports, roster
from planning.drivers.models import Report
from planning.network.models import Request, RequestEvent, Vehicle
from planning.orders import reports as office
from planning.runs.services import accept
from planning.tracking import links, proofs
from planning.tracking.models import Picture
from tests.dispatch.support import add, add_for_tomorrow, at, done, status
from tests.drivers.support import Phone, image, path_of
from tests.support import DAY, NEXT_DAY, load, planned


def request(reference):
    return Request.objects.get(reference=reference)


def signers(reference):
    return [proof.signed_by for proof in proofs.of_delivery(request(reference))]


def test_a_driver_sees_the_own_stops_and_nothing_else(ada, firm):
    load(Request, "reference,origin,destination,extra:Margin\nx,A,C,MARKER-EXTRA")
    Request.objects.update(revenue="7771.11", subcontract_price="7772.22", customer="MARKER-PAYER")
    Request.objects.filter(reference="z").update(instructions="MARKER-OTHER")
    Vehicle.objects.update(fixed_cost="7773.33")

    assert ada.stops() in (["X Y x y"], ["X Y y x"])
    [stop] = [s for s in ada.day()["routes"][0]["stops"][2:] if s["reference"] == "x"]
    wanted = {"goods": "100 kg", "window": "by 20:00", "expected": "10:00", "phone": "0555 11"}
    assert stop.items() >= (wanted | {"instructions": "Ring twice"}).items()
    shown = "".join(ada.client.get(ada.path + end).text for end in ("", "stops/", "worker.js"))
    for marker in ("MARKER", "Bo Example", "Van #2", str(request("z").pk), "owner@"):
        assert marker not in shown
    assert not [price for price in ("7771.", "7772.", "7773.", "7,77") if price in shown]


def test_a_link_expires_is_replaced_and_is_revoked(ada, firm, clock):
    api, address = firm.api(), f"/api/v1/drivers/{ada.driver.pk}/link/"
    new = api.post(address, {"days": 1}).json()["url"]
    assert [Client().get(url).status_code for url in (ada.path, new)] == [404, 200]
    assert new in firm.browser().get(ada.driver.get_absolute_url()).text
    clock(24 + 8)
    assert Client().get(f"{new}stops/").status_code == 404

    new = api.post(address).json()["url"]
    api.delete(address)
    assert Client().get(new).status_code == 404


def test_neither_kind_of_link_opens_the_other_kind_of_page_or_gets_into_a_log(ada):
    tracking = path_of(links.for_request(request("x")))
    for path in (ada.path, tracking):
        swapped = path.replace(path[:3], {"/d/": "/t/", "/t/": "/d/"}[path[:3]], 1)
        assert Client().get(swapped).status_code == 404
        line = logging.makeLogRecord({"msg": "Internal Server Error: %s", "args": (f"{path}x/",)})
        assert path.split("/")[2] not in Discreet().format(line)


def test_a_viewer_is_shown_no_link(ada, viewer):
    tracking = path_of(links.for_request(request("x")))
    for record, path in ((ada.driver, ada.path), (request("x"), tracking)):
        assert path not in viewer.browser().get(record.get_absolute_url()).text


def test_a_report_keeps_its_own_time_and_counts_once(ada, clock):
    clock(13)
    ada.report("x", "pickup", at=at(8))
    twice = {"key": "k", "at": at(10), "signed_by": "Example Clerk"}
    replies = [ada.post("x", "delivery", **twice, signature=image("PNG")).json() for _ in "12"]

    assert replies == [{"key": "k", "state": "recorded"}] * 2
    [event] = RequestEvent.objects.filter(kind="delivered")
    assert (event.at, event.source, event.actor) == (at(10), "driver", "Ada Example")
    assert (signers("x"), Picture.objects.count(), Event.objects.count()) == (
        ["Example Clerk"],
        1,
        2,
    )
    assert not reports.to_see()


def test_a_failure_has_its_reason_and_is_on_the_desk(ada, firm):
    assert ada.report("x", "pickup", "failed", reason="not_ready", remarks="Tomorrow") == "recorded"
    assert (request("x").failed, ada.stops()) == ("pickup", ["Y y"])
    assert "could not make the pickup of x" in firm.browser().get("/dispatch/").text
    assert "not ready: Tomorrow" in firm.browser().get(request("x").get_absolute_url()).text


def test_damage_is_recorded_and_brought_to_the_dispatcher(ada, firm):
    ada.report("x", "pickup", findings=["damage"], remarks="<b>Torn</b>")
    assert status("x") == "under_way"
    assert "1 report from drivers to look at" in firm.browser().get("/").text
    assert "&lt;b&gt;Torn" in firm.browser().get("/roster/reports/").text


def test_the_proof_of_a_delivery_that_the_office_had_recorded_is_not_lost(ada, firm, clock):
    clock(11)
    done("x", at=at(8))
    done("x", "delivery")
    assert ada.report("x", "delivery", at=at(10), signed_by="Example Clerk") == "kept"
    assert RequestEvent.objects.filter(kind="delivered").count() == 1
    assert signers("x") == ["Example Clerk"]
    assert "The office had recorded this stop" in firm.browser().get("/roster/reports/").text
    assert "1 report from drivers" in firm.browser().get("/dispatch/").text


def test_a_report_of_a_stop_that_has_moved_waits_for_the_dispatcher(ada, firm, clock):
    amendments.amend(DAY, Wish(Kind.PLACE, references=("y",), vehicle="Van #2"), True)
    clock(9)
    assert ada.stops() == ["X x"]
    reply = ada.post("y", "pickup", at=at(8, 30))
    assert (reply.json()["state"], status("y")) == ("kept", "planned")
    assert "Van" not in reply.text

    api = firm.api()
    [kept] = api.get("/api/v1/driver-reports/?needs_a_look=true").json()["results"]
    assert kept["conflict"] == "moved"
    assert api.post(f"/api/v1/driver-reports/{kept['id']}/record/").json()["is_recorded"]
    assert (request("y").picked_up_at, reports.to_see().count()) == (at(8, 30), 0)


def test_what_cannot_be_recorded_is_kept_and_changes_nothing(ada, outsider):
    office.advance(request("y"), "cancelled")
    before = RequestEvent.objects.count()
    states = [
        ada.report("y", "pickup"),
        ada.report("z", "pickup"),
        ada.report("x", "delivery", signed_by="Too Early"),
        ada.report("gone", "pickup", request=uuid4()),
    ]
    assert (states, RequestEvent.objects.count()) == (["kept"] * 4, before)
    kept = Report.objects.order_by("reference")
    assert [report.conflict for report in kept] == ["moved", "unfit", "moved", "moved"]
    with pytest.raises(Refused, match="has not been picked up"):
        reports.record_anyway(kept[1])


def test_the_office_and_the_driver_disagree(ada, clock):
    clock(11)
    done("x", at=at(8))
    office.fail(request("x"), "delivery", "nobody_there")
    assert ada.report("x", "delivery", at=at(10), signed_by="Example Clerk") == "kept"
    with pytest.raises(Refused, match="not what the driver says"):
        reports.record_anyway(Report.objects.get())


def test_reports_that_waited_overnight_count_for_the_driver_of_that_day(ada, firm, clock):
    add_for_tomorrow("w", "A", "B", pinned_to="Van #1")
    accept(planned(firm, NEXT_DAY), None)
    roster.choose(NEXT_DAY, "Van #1", "Bo Example", None)
    bo = Phone("Bo Example")
    assert bo.stops() == ["Z z", "W w"]

    clock(24 + 5)
    assert ada.stops() == []
    for reference, action, hour in (("x", "pickup", 8), ("x", "delivery", 10)):
        assert ada.report(reference, action, at=at(hour)) == "recorded"
    assert request("x").delivered_at == at(10)
    assert ada.report("w", "pickup") == "kept"


def test_a_night_shift_keeps_its_driver_past_midnight_and_tonight_has_another(firm, clock):
    load(Vehicle, "name,start,end,shift_start,shift_end\nOwl,D,D,21:00,06:00")
    for day, reference, driver in ((0, "n", "Ada Example"), (1, "m", "Bo Example")):
        add(reference, "B", "C", 24 * day + 23, 24 * day + 28, pinned_to="Owl")
        accept(planned(firm, DAY + timedelta(days=day)), None)
        roster.choose(DAY + timedelta(days=day), "Owl", driver, None, confirmed=True)
    ada, bo = Phone("Ada Example"), Phone("Bo Example")
    clock(23, 10)
    ada.report("n", "pickup")

    clock(24, 10)
    assert (ada.stops(), bo.stops()) == (["n"], ["M m"])
    assert ada.report("n", "delivery") == "recorded"


def test_a_photo_is_drawn_anew_upright_and_small(ada):
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "MARKER-CAMERA"  # Turned by a quarter, and its maker.
    ada.report("x", "pickup", photos=[image(size=(4000, 3000), exif=exif, comment="MARKER")])
    content = bytes(Picture.objects.get().content)
    assert Image.open(BytesIO(content)).size == (1200, 1600)
    assert b"MARKER" not in content


@pytest.mark.parametrize(
    ("photos", "cause"),
    [
        (lambda: [SimpleUploadedFile("a.jpg", b"<svg onload='x'/>")], "no whole JPEG"),
        (lambda: [SimpleUploadedFile("a.png", image("PNG", (900, 900)).read()[:200])], "no whole"),
        (lambda: [image("GIF")], "no whole JPEG"),
        (lambda: [image("PNG", (8000, 7000), 0, "1")], "50 megapixels"),
        (lambda: [SimpleUploadedFile("a.jpg", bytes(15_000_001))], "15 MB"),
        (lambda: [image() for _ in range(6)], "up to 5 photos"),
    ],
)
def test_a_file_that_is_no_fit_image_is_refused(ada, photos, cause):
    reply = ada.post("x", "pickup", photos=photos())
    assert (reply.status_code, Report.objects.count(), status("x")) == (400, 0, "planned")
    assert cause in reply.json()["errors"][0]["message"]


def test_photos_are_in_the_takeout_until_they_expire_and_signatures_stay(
    ada, firm, clock, settings
):
    def taken_out():
        archive = zipfile.ZipFile(
            BytesIO(firm.browser().get("/settings/everything.zip").getvalue())
        )
        assert not [n for n in archive.namelist() if ada.path[3:-1].encode() in archive.read(n)]
        return sorted(n.rpartition(".")[2] for n in archive.namelist() if n.startswith("pictures/"))

    ada.report("x", "pickup", signature=image("PNG"), photos=[image()])
    settings.KEEP_PHOTOS_DAYS = 10
    proofs.expire_photos()
    assert taken_out() == ["jpeg", "png"]
    clock(24 * 11)
    proofs.expire_photos()
    assert taken_out() == ["png"]
    assert "A photo has expired" in firm.browser().get(request("x").get_absolute_url()).text
