from playwright.sync_api import expect


def test_a_request_is_added_to_a_running_day_and_the_change_accepted(log_in):
    page = log_in("hedgehog")
    page.get_by_role("link", name="Planning desk").click()
    expect(page.locator("#map[data-drawn]")).to_be_visible()

    page.get_by_role("link", name="New order").click()
    page.get_by_label("Reference", exact=True).fill("Urgent")
    page.get_by_label("From", exact=True).select_option("YARD")
    page.get_by_label("To", exact=True).select_option("MILL")
    page.get_by_label("Weight (kg)").fill("500")
    page.get_by_role("button", name="Save").click()
    page.locator("#orders").get_by_text("Urgent").click()
    expect(page.locator(".proposed").get_by_role("link", name="Urgent")).to_be_visible()
    page.get_by_role("button", name="Accept").click()

    page.get_by_role("button", name="Done with the pickup of Urgent").click()
    expect(page.get_by_role("status")).to_contain_text("completed the pickup of Urgent")

    page.get_by_role("button", name="Report trouble").click()
    page.get_by_role("button", name="Record it").click()
    expect(page.locator("#log")).to_contain_text("is delayed by 30 min")
