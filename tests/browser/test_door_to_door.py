from playwright.sync_api import expect


def test_from_a_request_to_a_booked_option_and_a_replan(log_in):
    page = log_in("donkey")
    page.get_by_role("link", name="Door to door").click()
    page.get_by_role("button", name="Find options").click()
    expect(page.locator("[data-figure][data-drawn]")).to_have_count(3)
    expect(page.get_by_role("cell", name="Hand to Demo Stork Air").first).to_be_visible()

    recommended = page.locator("#choice h2").first.inner_text().split(",")[0]
    page.locator("[data-figure=pareto] .trace").nth(1).locator(".point").first.click(force=True)
    expect(page.locator("#choice h2").first).not_to_contain_text(recommended)
    page.get_by_role("link", name=recommended).first.click()
    expect(page.get_by_text("Recommended")).to_be_visible()
    page.get_by_role("button", name="Book this option").click()

    page.get_by_label("What happened?").select_option("cancelled")
    page.get_by_role("button", name="Record").click()
    page.get_by_role("link", name="Choose the next leg").click()
    page.get_by_role("button", name="Book this option").click()
    expect(page.get_by_text(f"{recommended} was cancelled")).to_be_visible()
    expect(page.get_by_text("Booked DF")).to_have_count(2)
