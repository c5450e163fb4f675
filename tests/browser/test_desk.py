"""The desk with 45 vehicles and 400 orders. Each test takes its own change back."""

import re
from datetime import date, timedelta

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from config.demo import PASSWORD
from tests.server import in_shell

DAY = date.today() + timedelta(days=3)  # noqa: DTZ011
LARGE_DAY = f"""
import datetime
from django.contrib.auth.models import User
from benchmarks.desk import accepted_day
from planning.carriers import models, scoping, services
carrier = models.Carrier.objects.create(name="Demo Large Haulage", time_zone="Europe/Berlin")
for login in ("early@demo.example", "late@demo.example"):
    services.add_member(carrier, User.objects.create_user(login, login, {PASSWORD!r}), "dispatcher")
with scoping.carrier_scope(carrier):
    print(accepted_day(400, {DAY!r}, iterations=300).pk)
"""


@pytest.fixture(scope="module")
def _large_day(demo):
    in_shell(demo.folder, LARGE_DAY)


@pytest.fixture
def open_desk(_large_day, log_in):
    def open_as(login):
        page = log_in(login)
        page.set_viewport_size({"width": 1440, "height": 900})
        page.goto(f"/dispatch/?day={DAY}")
        page.locator("#map[data-drawn]").wait_for()
        return page

    return open_as


def lane(page, name):
    return page.get_by_role("group", name=name, exact=True)


def stops_of(page, name):
    return lane(page, name).locator(".visit").evaluate_all("all => all.flatMap(each => each.keys)")


def single_deliveries(page, name):
    return lane(page, name).get_by_role("button", name=re.compile(r"Shop \d+: deliver O\d+$"))


def reference_of(chip):
    return chip.get_attribute("aria-label").split()[-1]


def drag(page, source, target, across=0.5):
    """Up to the drop."""
    source.hover()
    page.mouse.down()
    box = target.bounding_box()
    page.mouse.move(box["x"] + across * box["width"], box["y"] + box["height"] / 2, steps=6)


def undo(page):
    page.keyboard.press("Control+z")
    expect(page.locator("#notices")).to_contain_text("Undone")


def test_the_whole_day_fits_the_screen_and_each_driver_one_page(open_desk):
    page = open_desk("early")
    single_deliveries(page, "Van D1 #2").first.click()
    page.locator("#detail .stops").wait_for()

    assert page.locator(".lane").count() == 45
    size = "[document.documentElement.scrollWidth, document.documentElement.scrollHeight]"
    assert page.evaluate(size) == [1440, 900]
    assert len(page.request.get(page.url).body()) < 300_000
    faults = Axe().run(page).response["violations"]
    assert [f["id"] for f in faults if f["impact"] in ("serious", "critical")] == []

    page.get_by_role("link", name="Sheets").click()
    page.locator(".sheet").first.wait_for()
    printed = page.pdf(format="A4", margin=dict.fromkeys(("top", "right", "bottom", "left"), "1cm"))
    assert len(re.findall(rb"/Type /Page\b", printed)) == page.locator(".sheet").count()


def test_a_dragged_stop_shows_its_cost_and_broken_rules_first_and_can_be_undone(open_desk):
    page = open_desk("early")
    before, chip = stops_of(page, "Van D1 #1"), single_deliveries(page, "Van D1 #1").first
    reference, target = reference_of(chip), lane(page, "Van D1 #4").locator(".visit").first

    drag(page, chip, target, across=0.2)
    expect(page.locator("#verdict")).to_contain_text(re.compile(r"It (adds|saves) [\d.]+"))
    expect(page.locator("#verdict.bad")).to_contain_text("Van D1 #4: ")
    page.keyboard.press("Escape")
    page.mouse.up()
    assert stops_of(page, "Van D1 #1") == before

    drag(page, chip, target, across=0.2)
    expect(page.locator("#verdict")).to_contain_text(f"{reference} on Van D1 #4, before")
    page.mouse.up()
    expect(page.locator("#log")).to_contain_text(f"Moved {reference}")
    assert stops_of(page, "Van D1 #4")[:2] == [f"pickup:{reference}", f"delivery:{reference}"]
    page.get_by_label("Late", exact=True).check()
    expect(page.locator(".lane:visible")).to_have_count(1)
    page.get_by_label("Late", exact=True).uncheck()

    undo(page)
    assert stops_of(page, "Van D1 #1") == before


def test_several_orders_are_unplanned_and_placed_by_keyboard_alone(open_desk):
    page = open_desk("early")
    keys, before = page.keyboard, stops_of(page, "Van D1 #3")
    keys.press("/")
    keys.type("d1 #3")
    expect(lane(page, "Van D1 #1")).to_be_hidden()
    for key in ("Enter", "ArrowRight", "Space", "ArrowRight", "Space", "u"):
        keys.press(key)
    expect(page.locator("#unplanned-count")).to_have_text(re.compile(r"0 of [2-9]"))

    for key in ("/", "Backspace", "Enter", "m", "End"):
        keys.press(key)
    expect(page.locator("#verdict")).to_contain_text("orders on Van D2 #22, where it fits best")
    expect(page.locator("#verdict")).to_contain_text("It adds")
    keys.press("Enter")
    expect(page.locator("#log")).to_contain_text("on Van D2 #22")
    expect(lane(page, "Van D2 #22").locator(":focus")).to_have_count(1)

    undo(page)
    expect(page.locator("#log s").first).to_contain_text("on Van D2 #22")
    keys.press("Control+z")
    expect(page.locator("#notices")).to_contain_text("Undone: Unplanned")
    assert stops_of(page, "Van D1 #3") == before


def test_a_colleagues_change_appears_and_my_selection_follows_it(open_desk):
    mine, theirs = open_desk("early"), open_desk("late")
    reference = reference_of(chip := single_deliveries(mine, "Van D1 #5").first)
    chip.click()

    drag(theirs, single_deliveries(theirs, "Van D1 #5").first, theirs.locator("#orders-note"))
    expect(theirs.locator("#verdict")).to_contain_text(f"Unplan {reference}")
    theirs.mouse.up()
    expect(mine.locator("#orders .related")).to_contain_text(reference)
    mine.reload()
    expect(mine.locator("#detail")).to_contain_text(reference)

    mine.get_by_role("button", name="Plan in", exact=True).click()
    mine.get_by_role("button", name="Accept").click()
    expect(theirs.locator("#log")).to_contain_text("Accepted a proposal")
    expect(theirs.locator("#orders").get_by_text(reference)).to_have_count(0)


def test_a_click_on_the_map_selects_the_stop(open_desk):
    page = open_desk("early")
    page.get_by_label("Search the day").fill("O0007")
    expect(page.locator(".lane:visible")).to_have_count(1)
    dots = "map.data.findLast((trace) => trace.customdata?.[0]?.includes('O0007'))"
    page.wait_for_function(f"() => {dots}?.lat.length === 1")
    spot = f"map._fullLayout.map._subplot.map.project([{dots}.lon[0], {dots}.lat[0]])"
    position = page.evaluate(f"() => ({{...{spot}}})")
    page.locator("#map").hover(position=position)
    expect(page.locator("#map .hoverlayer")).to_contain_text("O0007")
    page.locator("#map").click(position=position)

    expect(page.locator(".visit[aria-pressed=true]")).to_have_accessible_name(re.compile("O0007"))


def test_the_desk_says_how_old_it_is_while_the_server_is_away(open_desk, complaints):
    page = open_desk("early")
    page.context.set_offline(True)
    expect(page.get_by_role("alert")).to_contain_text(re.compile(r"as it was at \d\d:\d\d, less"))
    page.context.set_offline(False)
    expect(page.locator("#stale")).to_be_hidden()
    complaints[:] = [each for each in complaints if "ERR_INTERNET_DISCONNECTED" not in str(each)]
