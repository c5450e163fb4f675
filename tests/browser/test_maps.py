"""The operator adds a map, and a dispatcher finds an address on its streets."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.maps import town
from tests.server import in_shell, new_token, serving, until
from tests.support import PASSWORD

TO_OPERATOR = """
from django.contrib.auth.models import User
print(User.objects.update(is_superuser=True, is_staff=True))
"""
DRAWN = """() => {
  const map = document.querySelector("[data-figure=map]")._fullLayout.map._subplot.map;
  const drawn = map.queryRenderedFeatures({ layers: ["roads names"] });
  const names = drawn.map((feature) => feature.properties.name);
  return names.includes("Hauptstraße") && map.getPaintProperty("ground land fill", "fill-color");
}"""


@pytest.fixture(scope="module")
def demo(chromium_path, tmp_path_factory):
    with serving(folder := tmp_path_factory.mktemp("mapped")) as server:
        new_token(folder)
        in_shell(folder, TO_OPERATOR)
        yield server


def upload(page, file):
    page.get_by_label("An extract of OpenStreetMap").set_input_files(file)
    page.get_by_role("button", name="the map").click()


def test_a_map_is_uploaded_and_gives_addresses_and_streets_in_light_and_dark(demo, log_in):
    page = log_in("owner", "example.org", PASSWORD)
    page.get_by_role("link", name="Map", exact=True).click()
    upload(page, town.write(demo.folder / "town.osm.pbf"))
    expect(page.locator(".tiles")).to_contain_text("town.osm.pbf")
    upload(page, {"name": "cut.osm.pbf", "mimeType": "text/plain", "buffer": b"no map"})
    expect(page.get_by_role("alert")).to_contain_text("The map below is still in use")

    page.goto("/locations/add/")
    page.get_by_label("Code", exact=True).fill("SHOP")
    page.get_by_label("Street and number").fill("hauptstr 7")
    page.get_by_role("button", name="Hauptstraße 7, 11111 Weststadt").click()
    expect(page.get_by_label("Longitude")).to_have_value("8.005000")
    page.get_by_role("button", name="Save").click()
    page.get_by_role("link", name="SHOP").click()
    for scheme, land in (("light", "#f8f7f3"), ("dark", "#20262b")):
        page.emulate_media(color_scheme=scheme)
        page.reload()
        page.locator("[data-drawn]").wait_for()
        assert until(lambda: page.evaluate(DRAWN)) == land
        found = Axe().run(page).response["violations"]
        assert [v["id"] for v in found if v["impact"] in ("serious", "critical")] == []
