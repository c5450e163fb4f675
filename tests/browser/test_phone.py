"""A driver's day with no signal, on a real server with its worker and a webhook's receiver."""

import re
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image
from playwright.sync_api import expect

from exchange.remote.portal import Portal
from tests.receiver import receiving
from tests.server import new_token, serving, until
from tests.support import PASSWORD

SHOPS = {"S1": "Glass Slipper Shoes", "S2": "Beanstalk <b>Seeds</b>", "S3": "Tin Soldier Toys"}


@pytest.fixture(scope="module")
def demo(chromium_path, tmp_path_factory):
    folder = tmp_path_factory.mktemp("phone")
    with serving(folder, WEBHOOK_PRIVATE_NETWORKS="127.0.0.1") as server:
        yield server


@pytest.fixture
def api(demo):
    """With three deliveries from the depot accepted for today, whatever the time is."""
    api = Portal(demo.url, new_token(demo.folder))
    places = [{"code": "D", "name": "Depot", "latitude": 53.0, "longitude": 8.8}] + [
        {"code": code, "name": name, "latitude": 53 + n / 1000, "longitude": 8.8}
        | {"street": f"Example Street {n}", "town": "Bremen", "phone": f"0555 010{n}"}
        for n, (code, name) in enumerate(SHOPS.items(), 1)
    ]
    api.send("POST", "locations/bulk/", places)
    api.send("POST", "vehicles/", {"name": "Van", "start": "D"})
    api.send("POST", "drivers/", {"name": "Ada Example"})
    for code in SHOPS:
        api.send("POST", "requests/", order(code))
    api.send("POST", "amendments/", {"kind": "place", "references": [*SHOPS], "vehicle": "Van"})
    return api


def order(reference, to=None):
    ends = {"origin": "D", "destination": to or reference}
    return {"reference": reference, **ends, "pallets": 2, "instructions": "Ring at the gate"}


def photo():
    Image.effect_mandelbrot((2400, 1800), (-2, -1, 1, 1), 30).save(file := BytesIO(), "JPEG")
    return {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": file.getvalue()}


def sign(phone):
    phone.locator("#pad").scroll_into_view_if_needed()
    box = phone.locator("#pad").bounding_box()
    phone.mouse.move(box["x"] + 30, box["y"] + 70)
    phone.mouse.down()
    for step in range(1, 12):
        phone.mouse.move(box["x"] + 30 + 22 * step, box["y"] + 70 + 35 * (-1) ** step)
    phone.mouse.up()


def require_fit_for_a_thumb(phone):
    targets = phone.locator(":is(button, .button, select, input:not([type=checkbox])):visible")
    assert min(targets.evaluate_all("all => all.map(each => each.offsetHeight)")) >= 48
    assert phone.evaluate("document.documentElement.scrollWidth") == 360
    assert [fault["id"] for fault in Axe().run(phone).response["violations"]] == []


def test_three_stops_with_no_signal_reach_everyone_once(api, demo, browser, log_in, complaints):
    office = log_in("owner", "example.org", PASSWORD)
    office.get_by_role("link", name="Roster", exact=True).click()
    office.get_by_role("button", name="Fill the roster").click()
    office.get_by_role("button", name="Accept").click()
    office.get_by_role("link", name="Open the roster").click()
    office.get_by_role("link", name="Ada Example").click()
    office.get_by_role("button", name="Make a link").click()
    link = office.get_by_label("Link", exact=True).input_value()

    device = browser.new_context(viewport={"width": 360, "height": 740}, has_touch=True)
    phone = device.new_page()
    phone.on("pageerror", complaints.append)
    phone.clock.set_system_time(datetime.now(UTC) - timedelta(hours=5))  # Its clock is wrong.
    phone.goto(link)
    status = phone.get_by_role("status")
    expect(status).to_have_text("All reports are sent.")
    phone.evaluate("navigator.serviceWorker.ready")

    with receiving() as receiver:
        secret = api.send("POST", "webhooks/", {"url": receiver.url})["secret"]
        device.set_offline(True)
        phone.locator(".visit", has_text="Collect at").get_by_role("button", name="Done").tap()
        phone.get_by_role("button", name="Save").tap()
        for name in SHOPS.values():
            visit = phone.locator(".visit", has_text=f"Deliver to {name}")
            visit.get_by_role("button", name="Arrived").tap()
            expect(visit).to_contain_text("You are here")
            require_fit_for_a_thumb(phone)
            visit.get_by_role("button", name="Done").tap()
            phone.get_by_label("Name of who signs").fill("Example Clerk")
            sign(phone)
            phone.get_by_label("Add a photo").set_input_files(photo() | {"buffer": b"No image"})
            expect(phone.get_by_role("alert")).to_have_text("That file is no image.")
            phone.get_by_label("Add a photo").set_input_files(photo())
            expect(phone.get_by_role("button", name="Remove")).to_be_visible()
            require_fit_for_a_thumb(phone)
            phone.get_by_role("button", name="Save").tap()
            expect(visit.get_by_role("button")).to_have_count(0)

        phone.reload()
        expect(status).to_contain_text("No connection. 9 reports not sent yet.")
        expect(phone.locator(".visit.over")).to_have_count(4)
        assert api.get("events/?kind=picked_up")["count"] == 0

        # The answer to the first report is lost on its way, so the phone sends it again.
        phone.route("**/reports/", lambda route: (route.fetch(), route.abort()), times=1)
        back_at = datetime.now(UTC)
        device.set_offline(False)
        expect(status).to_have_text("All reports are sent.")
        until(lambda: len(receiver.calls) >= 9)

    kinds = "picked_up", "arrived", "delivered"
    events = [message["data"] for message in receiver.messages(secret)]
    assert sorted((e["reference"], e["kind"]) for e in events) == sorted(
        (code, kind) for code in SHOPS for kind in kinds
    )
    times = [datetime.fromisoformat(event["at"]) for event in events]
    assert all(back_at - timedelta(minutes=30) < time < back_at for time in times)

    office.goto("/dispatch/")
    expect(office.locator("#log")).to_contain_text("completed the delivery of S3")
    log = office.locator("#log").inner_text()
    said = "completed the pickup", "arrived for the delivery", "completed the delivery"
    assert {log.count(f"{what} of {code}") for what in said for code in SHOPS} == {1}

    for record in api.get("requests/")["results"]:
        office.goto(f"/requests/{record['id']}/")
        office.get_by_role("button", name="Make a tracking link").click()
        customer = device.new_page()
        customer.goto(office.get_by_label("Tracking link").input_value())
        lines = (
            "Order received",
            "Planned",
            "Collected",
            "The driver arrived",
            "Delivered in Bremen",
        )
        expect(customer.locator(".timeline .grow")).to_have_text([re.compile(t) for t in lines])
        widths = customer.locator("img").evaluate_all("all => all.map(each => each.naturalWidth)")
        assert widths == [660, 1600]
    office.get_by_role("link", name="Proof of delivery").click()
    expect(office.get_by_text("Signed by Example Clerk")).to_be_visible()

    phone.bring_to_front()
    api.send("POST", "requests/", order("S4", to="S1"))
    api.send("POST", "amendments/", {"kind": "place", "references": ["S4"], "vehicle": "Van"})
    phone.reload()
    expect(phone.get_by_role("alert")).to_contain_text("New: delivery S4 at Glass Slipper Shoes.")
    phone.get_by_role("button", name="I have seen this").tap()
    expect(phone.get_by_role("alert")).to_have_count(0)
    api.send("POST", "amendments/", {"kind": "cancel", "references": ["S4"], "confirmed": True})
    phone.reload()
    expect(phone.get_by_role("alert")).to_contain_text("Taken off: pickup S4 at Depot.")

    office.goto(f"/drivers/{api.get('drivers/')['results'][0]['id']}/")
    office.get_by_role("button", name="Revoke").click()
    expect(office.get_by_role("status")).to_contain_text("no longer works")
    phone.reload()
    expect(status).to_contain_text("This link has ended")
    expect(phone.locator(".visit")).to_have_count(0)
