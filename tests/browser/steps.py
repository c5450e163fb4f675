from playwright.sync_api import expect

from tests.support import CASES

HAULIER = CASES / "files" / "british-haulier"


def upload(page, table, content):
    name = "Orders" if table == "requests" else table.title()
    page.get_by_role("navigation", name="Main").get_by_role("link", name=name, exact=True).click()
    page.get_by_role("link", name="Upload").click()
    file = {"name": f"{table}.csv", "mimeType": "text/csv", "buffer": content}
    page.get_by_label("Spreadsheet or CSV file").set_input_files(file)
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_role("status")).to_contain_text("is imported")


def import_the_hauliers_files(page):
    """They need no answer, and each of their columns has a home."""
    for table, name, count in (
        ("locations", "address_book.csv", 322),
        ("vehicles", "fleet.csv", 45),
        ("timetable", "line_haul.csv", 2),
        ("requests", "orders.csv", 400),
    ):
        page.goto(f"/{table}/upload/")
        page.get_by_label("Spreadsheet or CSV file").set_input_files(HAULIER / name)
        page.get_by_role("button", name="Preview").click()
        expect(page.get_by_role("button", name="Import")).to_be_visible()
        assert page.get_by_text("What the file leaves open").count() == 0
        assert page.locator("option:checked", has_text="Ignore it").count() == 0
        page.get_by_role("button", name="Import").click()
        expect(page.get_by_role("status")).to_contain_text(f"{count} new")
