from playwright.sync_api import expect


def test_from_training_to_an_accepted_load_list(log_in):
    page = log_in("donkey")
    page.get_by_role("link", name="Consolidation").click()
    page.get_by_role("link", name="Rotterdam barge").click()
    page.get_by_text("Advanced").click()
    page.get_by_label("Rounds of practice").fill("15")
    page.get_by_role("button", name="Train a policy").click()
    expect(page.locator("[data-figure=convergence][data-drawn]")).to_be_visible()
    page.get_by_role("button", name="Use this policy").click()

    page.get_by_role("button", name="Make the load list").click()
    expect(page.get_by_text("Will be late")).to_be_visible()
    expect(page.get_by_text("over the simple rule, counting later days")).to_be_visible()
    page.get_by_role("region", name="To load").get_by_role("button", name="Truck").last.click()
    expect(page.get_by_role("heading", name="You moved 1 container")).to_be_visible()
    page.get_by_role("button", name="Accept").click()
    expect(page.get_by_role("status")).to_contain_text("accepted")
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert ",will be late" in download.value.path().read_text()
