"""How a map looks: the world's outlines, and over them the streets of the server's own map."""

from typing import Any

from django.templatetags.static import static
from django.urls import reverse

from planning.maps.store import Map

from .style import INK, MUTED

SEA, LAND, SHORE, BORDER = "#dbe8f0", "#f8f7f3", "#b5c9d6", "#b4aea3"
GREEN, WORKS, STREET, MAIN, MOTORWAY = "#e6eedd", "#eeeae6", "#d3cec4", "#e6d3ab", "#e2b88f"
ZOOMS = {"minzoom": 7, "maxzoom": 14}  # Of the tiles.
CREDIT = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap contributors</a>'
Layer = dict[str, Any]


def map_style(own: Map | None) -> dict[str, Any]:
    """figures.js has each colour's counterpart for the dark."""
    outlines = {"type": "geojson", "data": static("map/outlines.json")}
    sources: dict[str, Any] = {"outlines": outlines | {"attribution": "Natural Earth, GeoNames"}}
    layers = [
        {"id": "sea", "type": "background", "paint": {"background-color": SEA}},
        _layer("", "land", "fill", color=LAND),
        _layer("", "land", "line", color=SHORE, width=1),
        _layer("", "border", "line", color=BORDER, width=1, dasharray=[3, 2]),
    ]
    if own:
        address = reverse("maps:tile", args=[own.id, 0, 0, 0]).replace("0/0/0.", "{z}/{x}/{y}.")
        credit = "The demo's streets are made up" if own.is_made_up else CREDIT
        sources["streets"] = {"type": "vector", "tiles": [address], "attribution": credit, **ZOOMS}
        layers += _streets()
    return {"version": 8, "id": own.id if own else "outlines", "sources": sources, "layers": layers}


def _streets() -> list[Layer]:
    def wide(at_town: float, at_door: float) -> list[Any]:
        return ["interpolate", ["exponential", 1.5], ["zoom"], 10, at_town, 18, at_door]

    roads = ("lane", STREET, 0.2, 6), ("street", STREET, 0.5, 14), ("main", MAIN, 1.2, 18)
    return [
        _layer("ground", "land", "fill", color=LAND, antialias=False),
        _layer("ground", "sea", "fill", color=SEA, antialias=False),
        _layer("cover", "green", "fill", color=GREEN),
        _layer("cover", "works", "fill", color=WORKS),
        _layer("water", "lake", "fill", color=SEA),
        _layer("water", "river", "line", color=SEA, width=wide(1.5, 10)),
        _layer("roads", "rail", "line", color=BORDER, width=1, dasharray=[4, 3]),
        *(
            _layer("roads", kind, "line", color=colour, width=wide(*widths))
            | {"layout": {"line-cap": "round", "line-join": "round"}}
            for kind, colour, *widths in (*roads, ("motorway", MOTORWAY, 1.8, 20))
        ),
        _names("roads", MUTED, 11, {"symbol-placement": "line"}),
        _names("places", INK, 12, {}),
    ]


def _layer(of: str, kind: str, shape: str, **paint: object) -> Layer:
    """`of` is a layer of the tiles. With none, it is of the outlines."""
    return {
        "id": f"{of} {kind} {shape}",
        "type": shape,
        **({"source": "streets", "source-layer": of} if of else {"source": "outlines"}),
        "filter": ["==", "kind", kind],
        "paint": {f"{shape}-{key}": value for key, value in paint.items()},
    }


def _names(of: str, colour: str, size: int, layout: dict[str, str]) -> Layer:
    """With no glyphs in the style, they are drawn in the browser's own font."""
    text = {"text-field": ["get", "name"], "text-font": ["sans-serif"], "text-size": size}
    return {
        "id": f"{of} names",
        "type": "symbol",
        "source": "streets",
        "source-layer": of,
        "layout": text | layout,
        "paint": {"text-color": colour, "text-halo-color": LAND, "text-halo-width": 1.2},
    }
