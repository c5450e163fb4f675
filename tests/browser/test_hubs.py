"""A haulier's 400 orders through two depots, on a server whose clock the test moves."""

import re
from datetime import datetime
from email.utils import parsedate_to_datetime
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.steps import import_the_hauliers_files, upload
from tests.server import new_token, serving, until
from tests.support import PASSWORD

CONSIGNMENT = "C261000"  # From Selby to Bedford, by 14:00 on the next day.


@pytest.fixture(scope="module")
def demo(chromium_path, tmp_path_factory):
    folder = tmp_path_factory.mktemp("haulier")
    (folder / "clock").write_text("2026-12-28T05:00Z")
    clock = {
        "PYTHONPATH": str(Path(__file__).parents[1] / "clock"),
        "CLOCK_FILE": str(folder / "clock"),
    }
    with serving(folder, **clock) as server:
        new_token(folder)
        yield server


@pytest.fixture
def page(log_in):
    return log_in("owner", "example.org", PASSWORD)


@pytest.fixture
def move_clock(demo, page):
    def move(time):
        (demo.folder / "clock").write_text(time)
        told = lambda: parsedate_to_datetime(page.request.get("/login/").headers["date"])  # noqa: E731
        until(lambda: told() >= datetime.fromisoformat(time))

    return move


def go_to_hub(page, name):
    page.get_by_role("navigation", name="Main").get_by_role("link", name="Through hubs").click()
    page.get_by_role("link", name=name).click()
    expect(page.get_by_label("Label or reference")).to_be_focused()
    page.wait_for_load_state()


def scan(page, code, onto=None):
    """As a keyboard-wedge scanner does. Gives what the page answers."""
    if onto:
        page.get_by_label("Scanning").select_option(
            page.locator("option", has_text=onto).first.get_attribute("value")
        )
    with page.expect_response(re.compile("/scan/$")):
        page.keyboard.type(f"{code}\n")
    return page.locator("#scans li").first


def open_trunk(page, way):
    load = page.locator(f"[data-load^={way}]", has=page.get_by_text("T1", exact=True))
    load.locator("summary").click()
    load.get_by_role("link", name="Report a delay").click()


def test_all_are_planned_and_one_is_followed_through_both_depots(page, move_clock):
    import_the_hauliers_files(page)
    upload(page, "hubs", b"Depot,Transfer time (min)\nLDS,60\nNTH,60")
    page.get_by_role("link", name="Through hubs").click()
    page.get_by_text("Advanced").click()
    page.get_by_label("Search for").fill("5")
    page.get_by_role("button", name="Plan through hubs").click()
    page.get_by_role("button", name="Accept").click()
    expect(page.get_by_role("status")).to_contain_text("The plan is accepted")
    page.goto("/requests/?status=planned")
    expect(page.get_by_role("navigation", name="Pages")).to_contain_text("of 400")

    page.goto(f"/requests/?search={CONSIGNMENT}")
    page.get_by_role("link", name=CONSIGNMENT).click()
    own_page = page.url
    move_clock("2026-12-28T15:00Z")
    page.get_by_role("button", name="Picked up").click()

    move_clock("2026-12-28T18:30Z")
    go_to_hub(page, "Leeds depot")
    expect(scan(page, CONSIGNMENT)).to_contain_text("It goes on T1 to Northampton depot")
    expect(scan(page, CONSIGNMENT, "onto YK")).to_contain_text("Wrong departure")
    expect(scan(page, CONSIGNMENT, "onto T1")).to_contain_text("is on T1")
    expect(page.locator("[data-load^=out] summary", has_text="T1 ")).to_contain_text(
        re.compile(r" 1 of \d+ loaded")
    )

    move_clock("2026-12-28T21:30Z")
    open_trunk(page, "out")
    page.get_by_label("Delay").fill("420")
    page.get_by_role("button", name="Record and replan").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("New ways for")
    page.get_by_role("button", name="Accept").click()
    expect(page.get_by_role("status")).to_contain_text("The plan is accepted")

    move_clock("2026-12-29T08:30Z")
    go_to_hub(page, "Northampton depot")
    answer = scan(page, CONSIGNMENT)
    expect(answer).to_contain_text("It goes on ")
    vehicle = re.search(r"goes on (.+)\.", answer.inner_text())[1]
    move_clock("2026-12-29T09:30Z")
    expect(scan(page, CONSIGNMENT, f"onto {vehicle}")).to_contain_text(f"is on {vehicle}")

    move_clock("2026-12-29T12:00Z")
    page.goto(own_page)
    page.get_by_role("button", name="Delivered").click()
    expect(page.locator(".page-head .badge")).to_have_text("Delivered")
    story = "Picked up", "at the hub Leeds", "T1 is delayed", "at the hub Northampton", "Delivered"
    expect(page.locator(".timeline")).to_contain_text(re.compile(".*".join(story), re.S))
