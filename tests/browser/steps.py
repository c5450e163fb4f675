from playwright.sync_api import expect


def upload(page, table, content):
    page.get_by_role("navigation", name="Main").get_by_role("link", name=table.title()).click()
    page.get_by_role("link", name="Upload").click()
    file = {"name": f"{table}.csv", "mimeType": "text/csv", "buffer": content}
    page.get_by_label("Spreadsheet or CSV file").set_input_files(file)
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Import").click()
    expect(page.get_by_role("status")).to_contain_text("is imported")
