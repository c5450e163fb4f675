from playwright.sync_api import expect


def test_a_request_is_added_to_a_running_day_and_the_change_accepted(log_in):
    page = log_in("hedgehog")
    page.get_by_role("link", name="Live dispatch").click()
    expect(page.locator("[data-figure=timeline][data-drawn]")).to_be_visible()

    page.goto("/dispatch/")
    page.get_by_role("link", name="New request").click()
    page.get_by_label("Reference", exact=True).fill("Urgent")
    page.get_by_label("From", exact=True).select_option("HB")
    page.get_by_label("To", exact=True).select_option("VER")
    page.get_by_label("Weight (kg)").fill("500")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".proposed").get_by_role("link", name="Urgent")).to_be_visible()
    page.get_by_role("button", name="Accept").click()

    page.get_by_role("button", name="Done with the pickup of Urgent").click()
    expect(page.get_by_role("status")).to_contain_text("completed the pickup of Urgent")
