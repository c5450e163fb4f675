"""`python -m tests.browser.pictures` takes the manual's screenshots of the demo anew."""

import os
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import django
from PIL import Image
from playwright.sync_api import sync_playwright

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from exchange.remote.portal import Portal  # noqa: E402
from tests.browser.conftest import FLAGS, PATIENCE_MS, enter, find_chromium  # noqa: E402
from tests.server import demo_token, serving, until  # noqa: E402
from tests.support import CASES, PASSWORD  # noqa: E402

IMAGES = Path(__file__).parents[2] / "docs" / "images"
DESK, PHONE = {"width": 1440, "height": 900}, {"width": 360, "height": 740}


def take(page, name, size=DESK):
    page.set_viewport_size(size)
    page.wait_for_load_state()
    page.locator("[data-figure]:not([data-drawn])").first.wait_for(state="detached")
    page.wait_for_timeout(2000)  # A map fades its tiles and labels in.
    image = Image.open(BytesIO(page.screenshot())).convert("RGB")
    small = image.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
    small.save(IMAGES / f"{name}.png", optimize=True)
    page.set_viewport_size(DESK)


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def courier(page, api):
    until(lambda: "worker" not in page.goto("/").text())  # The notice that it is starting.
    take(page, "overview")
    page.goto("/dispatch/")
    page.locator("#map[data-drawn]").wait_for()
    page.locator(".lane:has(.visit:not(.done)) .name").first.click()
    take(page, "desk")
    page.goto("/reports/")
    take(page, "margins")
    page.goto("/roster/")
    take(page, "roster")
    page.locator("tr:has(td a) th a").first.click()
    page.get_by_role("link", name="Open it").click()
    page.locator(".visit").first.wait_for()
    take(page, "phone", PHONE)
    [delivered, *_] = api.get("requests/?status=delivered")["results"]
    page.goto(f"/requests/{delivered['id']}/")
    take(page, "order")
    page.goto(api.send("POST", f"requests/{delivered['id']}/tracking-link/")["url"])
    take(page, "tracking", PHONE)


def haulier(page, api):
    open_result(page, api, "runs/hubs/", iterations=2000)
    take(page, "hubs")
    press(page, "Accept")
    [hub, *_] = api.get("hubs/")["results"]
    day = api.get("requests/")["results"][0]["ready"][:10]
    page.goto(f"/through-hubs/hubs/{hub['id']}/?day={day}")
    take(page, "hub")


def forwarder(page, api):
    open_result(page, api, "runs/routes/", iterations=2000)
    take(page, "plan")
    open_result(page, api, "runs/express/", network="Night express", iterations=50)
    take(page, "express")
    [corridor] = api.get("corridors/")["results"]
    open_result(page, api, f"corridors/{corridor['id']}/plan/")
    take(page, "load-list")
    page.goto("/door-to-door/")
    press(page, "Find options")
    page.get_by_role("button", name="Book this option").wait_for()
    take(page, "options")
    [coalition] = api.get("coalitions/")["results"]
    round = api.send("POST", "rounds/", {"coalition": coalition["id"], "iterations": 500})["id"]
    page.goto(f"/exchange/rounds/{round}/")
    press(page, "Suggest my offer")
    press(page, "My offer is ready")
    page.get_by_role("button", name="Confirm").wait_for()
    take(page, "award")


def newcomer(page):
    page.get_by_label("E-mail").fill("first@example.org")
    for field in page.locator("[type=password]").all():
        field.fill(PASSWORD)
    page.locator("[name=carrier-name]").fill("Example Parcels")
    press(page, "Create account")
    page.goto("/start/")
    page.get_by_label("Town").fill("Bremen")
    press(page, "Continue")
    take(page, "start")
    press(page, "Continue")
    stops = CASES / "files" / "stop-list-no-reference" / "requests.csv"
    page.get_by_label("Spreadsheet or CSV file").set_input_files(stops)
    press(page, "Continue")
    page.get_by_label("Which day are they on?").fill("2027-03-01")
    press(page, "Apply")
    take(page, "preview")


def open_result(page, api, path, **wish):
    run = api.send("POST", path, wish)["id"]
    until(lambda: api.get(f"runs/{run}/")["ended_at"])
    page.goto(f"/runs/{run}/")


def main():
    walks = {"hedgehog": courier, "badger": haulier, "donkey": forwarder}
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)

        def window(server):
            page = browser.new_page(base_url=server.url, viewport=DESK, locale="en-GB")
            page.set_default_timeout(PATIENCE_MS)
            page.goto("/")
            return page

        with serving(Path(folder, "empty")) as server:
            newcomer(window(server))
        with serving(Path(folder, "demo"), "--demo") as server:
            for login, walk in walks.items():
                enter(page := window(server), login)
                walk(page, Portal(server.url, demo_token(server.folder, login)))


if __name__ == "__main__":
    main()
