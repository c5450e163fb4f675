"""A newcomer on an empty installation, with a stop list as another program exported it."""

import pytest
from playwright.sync_api import expect

from tests.browser.conftest import PATIENCE_MS
from tests.server import serving
from tests.support import CASES, DAY, PASSWORD

STOPS = CASES / "files" / "stop-list-no-reference" / "requests.csv"
MOST_CLICKS = 15


@pytest.fixture
def empty(chromium_path, tmp_path):
    with serving(tmp_path) as server:
        yield server


def test_from_an_empty_installation_to_printed_sheets(empty, browser):
    """Typing is free, since Tab leads from field to field. Choosing the file counts twice."""
    page, clicks = browser.new_page(base_url=empty.url), []
    page.set_default_timeout(PATIENCE_MS)
    page.on("dialog", lambda dialog: (clicks.append("OK"), dialog.accept()))

    def click(role, name):
        clicks.append(name)
        page.get_by_role(role, name=name).first.click()

    page.goto("/")
    page.get_by_label("E-mail").fill("first@example.org")
    for field in page.locator("[type=password]").all():
        field.fill(PASSWORD)
    page.locator("[name=carrier-name]").fill("Example Parcels")
    page.get_by_label("Time zone").select_option("Europe/Berlin")
    click("button", "Create account")
    click("link", "Start here")
    page.get_by_label("Town").fill("Bremen")
    click("button", "Continue")
    expect(page.get_by_role("heading", name="What do you drive?")).to_be_visible()
    click("button", "Continue")
    clicks += "Browse", "Open"
    page.get_by_label("Spreadsheet or CSV file").set_input_files(STOPS)
    click("button", "Continue")
    page.get_by_label("Which day are they on?").fill(str(DAY))
    click("button", "Apply")
    click("button", "Import")
    click("button", "Plan routes")
    click("button", "Accept")
    click("link", "Print sheets")

    for street in ("1 Example St", "9 Sample St"):
        expect(page.get_by_text(street).first).to_be_visible()
    clicks.append("Print")
    assert page.pdf().startswith(b"%PDF")
    assert len(clicks) <= MOST_CLICKS, clicks
