"""A haulier's own files, and a day's handling of its orders."""

from playwright.sync_api import expect

from tests.support import CASES

FILES = CASES / "files" / "british-haulier"


def preview(page, table, name):
    page.goto(f"/{table}/upload/")
    page.get_by_label("Spreadsheet or CSV file").set_input_files(FILES / name)
    page.get_by_role("button", name="Preview").click()


def test_a_hauliers_four_files_import_as_they_are(log_in):
    page = log_in("cat")
    for table, name, count in (
        ("locations", "address_book.csv", 322),
        ("vehicles", "fleet.csv", 45),
        ("timetable", "line_haul.csv", 2),
        ("requests", "orders.csv", 400),
    ):
        preview(page, table, name)
        expect(page.get_by_role("button", name="Import")).to_be_visible()
        assert page.get_by_text("What the file leaves open").count() == 0
        assert page.locator("option:checked", has_text="Ignore it").count() == 0
        page.get_by_role("button", name="Import").click()
        expect(page.get_by_role("status")).to_contain_text(f"{count} new")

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
    expect(page.get_by_role("status")).to_contain_text("10 requests pinned to YK71 PGA")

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
