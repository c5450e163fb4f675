import re
import socket

import pytest
from django.core import mail
from django.test import Client

from planning.dispatch import stop_reports
from planning.network.models import Location, Request, RequestEvent
from planning.orders import corrections, reports
from planning.tables.errors import TableError
from planning.tracking import mails, proofs
from planning.tracking.models import Mail
from tests.dispatch.support import at, done
from tests.drivers.support import image, tracking_page
from tests.support import load


def request(reference="x"):
    return Request.objects.get(reference=reference)


def timeline(page):
    return re.findall(r'<span class="grow">(.*?)</span>', page.text)


@pytest.fixture
def towns(firm):
    load(Location, "code,name,town\nA,MARKER-SENDER,Aton\nB,MARKER-STOP,MARKER-B\nC,Shop,Ceton")


def test_the_link_needs_no_login_stays_the_same_and_can_be_revoked(firm, outsider):
    api, address = firm.api(), f"/api/v1/requests/{request().pk}/tracking-link/"
    url = api.post(address).json()["url"]
    assert api.post(address).json()["url"] == url
    assert url in firm.browser().get(request().get_absolute_url()).text
    for client in (Client(), outsider.browser()):
        page = client.get(url)
        assert "Order x" in page.text
        assert ("Example Freight" in page.text, "Rival" in page.text) == (True, False)
    assert Client().get(f"{url[:-2]}/").status_code == 404
    api.delete(address)
    assert Client().get(url).status_code == 404


def test_a_link_outlives_the_servers_key(firm, settings):
    address = f"/api/v1/requests/{request().pk}/tracking-link/"
    first = firm.api().post(address).json()["url"]
    settings.SECRET_KEY = "another"
    second = firm.api().post(address).json()["url"]
    assert first != second
    assert [Client().get(url).status_code for url in (first, second)] == [200, 200]


def test_the_customer_sees_the_timeline_and_the_proof_and_no_marker(ada, towns, clock):
    Request.objects.update(revenue="7771.11", subcontract_price="7772.22", customer="MARKER-PAYER")
    assert "10:00" in tracking_page("x").text
    clock(8)
    ada.report("x", "pickup", signed_by="MARKER-LOADER", photos=[image()])
    ada.report("y", "pickup")
    stop_reports.record_trouble("Van #1", "delayed", 20)
    clock(10, 30)
    ada.report("x", "delivery", "arrived")
    signed = {"signed_by": "Example <Clerk>", "findings": ["shortage"], "remarks": "One short"}
    ada.report("x", "delivery", **signed, signature=image("PNG"), photos=[image()])
    ada.report("y", "delivery", signed_by="MARKER-NEIGHBOUR", photos=[image()])

    page = tracking_page("x")
    assert timeline(page) == [
        *("Order received", "Planned", "Collected in Aton", "Delayed"),
        *("The driver arrived for the delivery in Ceton", "Delivered in Ceton"),
    ]
    path = page.request["PATH_INFO"]
    paper = Client().get(f"{path}proof/")
    for text in (page.text, paper.text):
        assert all(word in text for word in ("Example &lt;Clerk&gt;", "Shortage", "One short"))
        for marker in ("MARKER", "7771.", "7772.", "7,77", "Van", "Ada", "owner@", "Ring twice"):
            assert marker not in text
    own = re.findall(r'<img src="(.*?)"', page.text)
    assert [Client().get(path + each)["Content-Type"] for each in own] == [
        "image/png",
        "image/jpeg",
    ]
    others = [proof for name in "xy" for _, proof in proofs.of_all_stops(request(name))]
    for proof in (proof for proof in others if "MARKER" in proof.signed_by):
        assert Client().get(f"{path}pictures/{proof.pictures[0].pk}").status_code == 404


def test_a_failure_shows_its_reason_without_the_note(towns):
    done("x")
    reports.fail(request(), "delivery", "nobody_there", note="MARKER")
    page = tracking_page("x")
    assert timeline(page)[-1] == "The delivery failed. Nobody was there"
    assert ("MARKER" in page.text, "Not known yet" in page.text) == (False, True)


def test_an_expected_time_that_has_passed_says_so(firm, clock):
    clock(15)
    assert "That time has passed" in tracking_page("x").text


def test_a_delivery_that_is_undone_takes_its_proof_off_the_page(ada):
    ada.report("x", "pickup")
    ada.report("x", "delivery", signed_by="Example Clerk")
    corrections.correct(request(), RequestEvent.objects.last().number, None)
    page = tracking_page("x")
    assert ("Example Clerk" in page.text, "Delivered" in page.text) == (False, False)
    assert Client().get(f"{page.request['PATH_INFO']}proof/").status_code == 404


def test_a_dispatcher_adds_a_signed_note_once_it_is_delivered(firm):
    api, address = firm.api(), f"/api/v1/requests/{request().pk}/proofs/"
    assert api.post(address, {"signed_by": "Early"}).status_code == 409
    reports.advance(request(), "delivered")
    assert api.post(address, {}).status_code == 400
    body = {"signed_by": "Example Clerk", "photos": [image(), image("WEBP")]}
    assert (
        "is added"
        in firm.browser().post(f"/requests/{request().pk}/proof/add/", body, follow=True).text
    )

    [proof] = api.get(address).json()
    assert (proof["kind"], proof["signed_by"]) == ("delivered", "Example Clerk")
    assert [api.get(each["url"])["Content-Type"] for each in proof["pictures"]] == [
        "image/jpeg"
    ] * 2
    assert "Example Clerk" in firm.browser().get(f"/requests/{request().pk}/proof/").text


@pytest.fixture
def mailing(firm, settings):
    settings.SENDS_EMAIL, settings.PUBLIC_URL = True, "http://testserver"
    load(Request, "reference,origin,destination,notify_email\nx,A,C,shop@example.org")
    everything = dict.fromkeys(("planned", "late", "delivered"), True)
    assert firm.api().patch("/api/v1/customer-mails/", everything).json() == everything


def test_the_customer_is_mailed_once_when_it_is_planned_late_and_made(mailing, clock):
    def subjects(hour, minute=0):
        for later in (0, 1):
            clock(hour, minute + later)
            mails.send_due()
        return [message.subject.removeprefix("Your delivery x ") for message in mail.outbox]

    assert subjects(7) == ["is planned"]
    done("x")
    stop_reports.record_trouble("Van #1", "delayed", 13 * 60)
    assert subjects(8) == ["is planned", "is running late"]
    clock(22)
    done("x", "delivery", at=at(22))
    assert subjects(22, 5) == ["is planned", "is running late", "has been made"]

    assert {tuple(message.to) for message in mail.outbox} == {("shop@example.org",)}
    [url] = {re.search(r"http\S+", message.body)[0] for message in mail.outbox}
    assert "Delivered" in Client().get(url).text
    assert not any("Van" in message.body for message in mail.outbox)


def test_a_mail_that_fails_is_tried_again(mailing, clock, settings):
    working = settings.EMAIL_BACKEND
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        settings.EMAIL_HOST, settings.EMAIL_PORT = closed.getsockname()
        mails.send_due()
    assert not Mail.objects.get().is_sent
    settings.EMAIL_BACKEND = working
    clock(7, 20)
    mails.send_due()
    assert (Mail.objects.get().is_sent, len(mail.outbox)) == (True, 1)


def test_mails_need_a_mail_server_and_one_address(firm):
    reply = firm.api().patch("/api/v1/customer-mails/", {"late": True})
    assert (reply.status_code, "EMAIL_URL" in reply.text) == (409, True)
    with pytest.raises(TableError, match="not one e-mail address"):
        load(
            Request, "reference,origin,destination,notify_email\nx,A,C,a@example.org b@example.org"
        )
