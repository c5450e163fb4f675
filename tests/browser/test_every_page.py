import os
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

from planning.records.kinds import KINDS
from tests.browser.tour import Tour, is_file
from tests.test_access import ROUTES

# They need a link from someone else, a server with no accounts, or are no pages.
ELSEWHERE = {
    *("carriers:setup", "carriers:join", "carriers:password_reset_confirm", "healthz"),
    *("exchange:join", "door_to_door:agree", "upload_of_run", "runs:detail"),
    *("dashboards:commitment", "dashboards:desk_detail", "maps:addresses", "maps:tile"),
    *("phone_worker", "phone_stops"),
}
OTHER_TABLES = tuple(f"{kind.plural}:" for kind in KINDS if kind.plural != "requests")
PHONE = {"width": 360, "height": 740}
# What colours and width can change. The other rules hold for the markup, which stays the same.
ON_A_PHONE = {"runOnly": ["color-contrast", "scrollable-region-focusable"]}
# Whatever is shown and takes a click has to take the focus too, and show that it has.
OUT_OF_REACH = """() => [...document.querySelectorAll("a[href], button, summary, input, select")]
  .filter((each) => each.checkVisibility() && !each.disabled && each.tabIndex >= 0)
  .filter((each) => !each.closest(".maplibregl-map, .js-plotly-plot"))
  .slice(0, 80)
  .filter((each) => {
    each.focus({ preventScroll: true, focusVisible: true });
    const shows = (box) => box.outlineStyle !== "none" || box.boxShadow !== "none";
    const isMarked = [each, each.parentElement].map((e) => getComputedStyle(e)).some(shows);
    const has = document.activeElement === each;
    each.blur();
    return !(has && isMarked);
  })
  .map((each) => each.outerHTML)"""


def test_no_page_of_the_demo_has_an_error_a_foreign_request_or_a_serious_barrier(demo, log_in):
    """Each on a desk in the light, by keyboard, and on a phone in the dark."""
    axe, faults = Axe(), []

    def check(page, name, options=None):
        for violation in axe.run(page, options=options).response["violations"]:
            if violation["impact"] in ("serious", "critical"):
                faults.append((name, violation["id"], violation["nodes"][0]["html"]))

    def look(page, name):
        desk = page.viewport_size
        check(page, name, {"resultTypes": ["violations"]})
        page.keyboard.press("Shift")  # So that the focus shows as it does for a keyboard.
        faults.extend((name, "keyboard", html) for html in page.evaluate(OUT_OF_REACH)[:1])
        page.emulate_media(color_scheme="dark")
        page.set_viewport_size(PHONE)
        check(page, f"{name} on a phone", ON_A_PHONE)
        if (width := page.evaluate("document.documentElement.scrollWidth")) > PHONE["width"]:
            faults.append((name, "too wide", width))
        if folder := os.environ.get("TOUR_PICTURES"):
            page.screenshot(path=Path(folder, f"{name.replace(':', ' ')}.png"))
        page.emulate_media(color_scheme="light")
        page.set_viewport_size(desk)

    tour = Tour(demo, look)
    tour.as_forwarder(log_in("donkey"))
    tour.as_haulier(log_in("badger"))
    tour.as_courier(page := log_in("hedgehog"))
    tour.as_stranger(page)

    assert not faults, "\n".join(map(str, faults))
    pages = {
        route.name
        for route in ROUTES
        if "get" in route.methods
        and not route.name.startswith(("api:", *OTHER_TABLES))
        and not is_file(route.name)
    }
    assert pages - tour.seen - ELSEWHERE == set()
