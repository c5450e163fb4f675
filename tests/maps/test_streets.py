import mapbox_vector_tile
import numpy as np
import shapely

from dashboards.figures.map_style import ZOOMS, map_style
from planning.maps.streets import tiles


def tile_at(browser, of, zoom, north, east):
    x, y = (tiles.in_world(np.array([[east, north]]))[0] * 2**zoom).tolist()
    reply = browser.get(f"/map/tiles/{of.id}/{zoom}/{int(x)}/{int(y)}.mvt")
    layers = mapbox_vector_tile.decode(reply.content, default_options={"y_coord_down": True})
    return layers, shapely.Point(x % 1 * tiles.EXTENT, y % 1 * tiles.EXTENT)


def under(layer, point):
    features = layer["features"]
    return [
        f["properties"] for f in features if shapely.geometry.shape(f["geometry"]).dwithin(point, 2)
    ]


def test_a_street_is_drawn_where_it_is_and_named_when_near(mapped, owner):
    for zoom, name in ((11, {}), (14, {"name": "Hauptstraße"})):
        layers, point = tile_at(owner.browser(), mapped, zoom, 50, 8.005)
        assert under(layers["roads"], point) == [{"kind": "main", **name}]


def test_the_sea_lies_to_the_right_of_its_coast(mapped, owner):
    for north, kind in ((49.994, "sea"), (49.996, "land")):
        layers, point = tile_at(owner.browser(), mapped, 13, north, 8.02)
        assert under(layers["ground"], point) == [{"kind": kind}]


def test_a_tile_that_the_map_lacks_is_empty(mapped, owner):
    for path in (
        f"{mapped.id}/14/0/0",
        f"{mapped.id}/999/1/1",
        f"{mapped.id}/9/{10**30}/1",
        "old/11/1/1",
    ):
        reply = owner.browser().get(f"/map/tiles/{path}.mvt")
        assert (reply.status_code, reply.content) == (200, b"")


def test_the_style_asks_for_the_tiles_that_there_are_of_this_very_map(mapped):
    assert tuple(ZOOMS.values()) == (tiles.LEAST_ZOOM, tiles.MOST_ZOOM)
    assert map_style(mapped)["sources"]["streets"]["tiles"] == [
        f"/map/tiles/{mapped.id}/{{z}}/{{x}}/{{y}}.mvt"
    ]
