from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect


def test_a_failed_delivery_is_corrected_and_the_goods_are_sent_back(log_in):
    page = log_in("hedgehog")
    page.get_by_role("listitem").filter(has_text="failed pickup").get_by_role("link").click()
    page.locator("tbody").get_by_role("link").first.click()
    expect(page.get_by_role("heading", name="The delivery failed. What now?")).to_be_visible()

    pickup = page.get_by_role("listitem").filter(has_text="Picked up")
    pickup.get_by_text("Correct").click()
    days_ago = datetime.now(UTC) - timedelta(days=4)
    pickup.get_by_label("The right time").fill(f"{days_ago:%Y-%m-%d}T12:00")
    pickup.get_by_role("button", name="Save the time").click()
    page.get_by_role("button", name="Yes, record it").click()
    expect(pickup).to_contain_text("First given as")

    page.get_by_label("The goods wait in").select_option(label="Our yard (YARD)")
    page.get_by_label("Take them to").select_option(label="Inn (INN)")
    page.get_by_role("button", name="Return the goods").click()
    expect(page.get_by_role("heading", name="Decide anew")).to_be_visible()
    expect(page.locator(".timeline")).to_contain_text("Before: ")
