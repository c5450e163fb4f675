from playwright.sync_api import expect

from tests.browser.steps import upload
from tests.support import DAY, case_file


def test_from_login_through_upload_and_planning_to_an_accepted_plan(log_in):
    page = log_in("donkey")
    for table in ("locations", "vehicles", "requests"):
        upload(page, table, case_file(table))

    page.get_by_role("link", name="Routes", exact=True).click()
    page.get_by_label("Day").fill(str(DAY))
    expect(page.locator("#workload")).to_contain_text("12 open orders")
    page.get_by_text("Advanced").click()
    page.get_by_label("Search for").fill("600")
    page.get_by_role("button", name="Plan routes").click()
    expect(page.get_by_text("Best so far:")).to_be_visible()
    page.get_by_role("button", name="Stop").click()

    expect(page.locator("[data-figure][data-drawn]")).to_have_count(2)
    expect(page.get_by_role("region", name="Map")).to_be_visible()
    expect(page.get_by_text("12,000 kg is more than")).to_be_visible()
    page.locator("[data-route]").first.click()
    expect(page.locator("[data-route][aria-pressed=true]")).to_have_count(1)

    page.get_by_role("button", name="Accept").click()
    expect(page.get_by_role("status")).to_contain_text("The plan is accepted")
    page.goto("/requests/?status=planned")
    expect(page.locator("tbody tr")).to_have_count(10)

    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_a_request_is_moved_and_pinned_and_the_day_planned_around_it(log_in):
    page = log_in("rooster")
    page.get_by_role("link", name="Routes", exact=True).click()
    page.get_by_text("Advanced").click()
    page.get_by_label("Search for (seconds)").fill("1")
    page.get_by_role("button", name="Plan routes").click()
    page.get_by_role("link", name="Move the pickup").first.click()
    reference = page.get_by_role("heading", level=1).inner_text().split()[-1]

    page.get_by_label("Vehicle", exact=True).select_option("18 t reefer #1")
    expect(page.get_by_role("heading", name="18 t reefer #1")).to_be_visible()
    expect(page.get_by_role("status")).to_contain_text("The plan then costs")
    page.get_by_label("Pin it there").check()
    page.get_by_role("button", name="Save as a new proposal").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("changed by hand")

    page.get_by_role("button", name="Plan again").click()
    expect(page.get_by_role("heading", level=1)).not_to_contain_text("changed by hand")
    route = page.locator("details.route", has=page.get_by_text("18 t reefer #1", exact=True))
    expect(route).to_contain_text(f"{reference} Pinned")


def test_a_map_keeps_its_routes_in_view_when_the_window_changes_while_it_is_drawn(log_in):
    page, held = log_in("rooster"), []
    page.route("**/outlines.*.json", lambda route: held.append(route))
    page.get_by_role("link", name="Routes", exact=True).click()
    page.get_by_text("Advanced").click()
    page.get_by_label("Search for (seconds)").fill("1")
    with page.expect_request("**/outlines.*.json"):
        page.get_by_role("button", name="Plan routes").click()
    figure = page.locator("[data-figure=map]")
    wide = figure.evaluate("map => map.layout.map.zoom")

    page.set_viewport_size({"width": 390, "height": 800})
    expect(figure).to_have_js_property("layout.autosize", True)
    held[0].continue_()
    page.unroute("**/outlines.*.json")

    expect(figure).to_have_attribute("data-drawn", "")
    assert wide - 2 < figure.evaluate("map => map.layout.map.zoom") < wide
