from playwright.sync_api import expect


def press(page, name):
    page.get_by_role("button", name=name).click()


def test_a_round_between_a_bidder_by_hand_and_automatic_partners(log_in):
    page = log_in("donkey")
    page.get_by_role("link", name="Exchange").click()
    page.get_by_role("link", name="Start a round").click()
    page.get_by_text("Advanced").click()
    page.get_by_label("Search for the award").fill("3")
    press(page, "Start round")

    press(page, "Suggest my offer")
    expect(page.get_by_text("That is your transfer price")).to_be_visible()
    page.get_by_role("link", name="Change price or bidding").click()
    page.get_by_label("How will you bid?").select_option("by_hand")
    press(page, "Save")
    press(page, "My offer is ready")

    page.get_by_role("link", name="Bid by hand").click()
    page.get_by_role("link", name="12 t box").click()
    page.get_by_role("row").filter(has_not_text="Does not fit").get_by_role(
        "link", name="Add lot"
    ).first.click()
    expect(page.get_by_text("It can be driven")).to_be_visible()
    page.get_by_label("Your price").fill("250")
    press(page, "Place bid")
    expect(page.get_by_text("for 250.00")).to_be_visible()
    press(page, "I have finished bidding")

    press(page, "Confirm")
    expect(page.get_by_text("The round is settled")).to_be_visible()
    expect(page.locator("[data-figure][data-drawn]")).to_have_count(5)
    with page.expect_download() as statement:
        page.get_by_role("link", name="Statement (CSV)").click()
    assert "Net payment to you" in statement.value.path().read_text()
    page.goto("/requests/?status=handed_over")
    expect(page.locator(".badge.handed_over").first).to_be_visible()
