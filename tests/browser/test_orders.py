"""A haulier's own files, and a day's handling of its orders."""

from playwright.sync_api import expect

from tests.browser.steps import import_the_hauliers_files


def test_a_hauliers_four_files_import_as_they_are(log_in):
    page = log_in("cat")
    import_the_hauliers_files(page)

    page.get_by_role("searchbox").fill("po43999")
    page.get_by_role("button", name="Find").click()
    page.get_by_role("link", name="C261001").click()
    for text in ("tail lift", "Next day", "Unit 29, Mill Lane", "07700 900555", "0.8"):
        expect(page.locator(".facts")).to_contain_text(text)

    page.goto("/requests/?search=C26100")
    page.get_by_label("Select all on this page").check()
    expect(page.locator("#selection")).to_contain_text("10 selected")
    page.get_by_label("The vehicle to pin them to").select_option("YK71 PGA")
    page.get_by_role("button", name="Pin").click()
    expect(page.get_by_role("status")).to_contain_text("10 orders pinned to YK71 PGA")

    page.get_by_role("link", name="Imports").click()
    page.get_by_role("button", name="Undo").first.click()
    expect(page.get_by_role("alert")).to_contain_text("have been changed since: C261000")


def test_the_pin_of_an_approximate_place_is_dragged_to_the_door(log_in):
    page = log_in("donkey")
    page.goto("/locations/?approximate=on")
    page.locator("tbody").get_by_role("link").first.click()
    north, east = (
        float(page.get_by_label(name).input_value()) for name in ("Latitude", "Longitude")
    )
    pin = page.get_by_role("button", name="The pin")
    pin.hover()
    box = pin.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 60, box["y"] - 30, steps=3)
    page.mouse.up()
    page.get_by_role("button", name="Save as the exact position").click()
    expect(page.get_by_role("status")).to_contain_text("is saved")
    assert north < float(page.get_by_label("Latitude").input_value()) < north + 0.05
    assert east < float(page.get_by_label("Longitude").input_value()) < east + 0.05
    assert page.get_by_text("Approximate").count() == 0
