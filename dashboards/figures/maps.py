"""A map that needs no other host: coasts, borders and town names."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import plotly.graph_objects as go
from django.conf import settings

from planning.maps import store
from planning.maps.sizes import Size
from planning.tables.gazetteer import towns_within
from planning.tables.globe import Point
from planning.travel.osrm import RoadsUnavailable
from planning.travel.source import TravelSource

from .map_style import map_style
from .style import MUTED, new_figure, text

MAX_TOWNS = 45


def base_map(points: Sequence[Point], height: int = 520) -> go.Figure:
    """The page fits the view to `meta.bounds`, since only it knows the map's width."""
    south, north = _padded([point.latitude for point in points])
    west, east = _padded([point.longitude for point in points])
    figure = new_figure(
        height,
        margin={"l": 0, "r": 0, "t": 0, "b": 0},
        map={"style": settings.MAP_STYLE_URL or map_style(store.in_use())},
        meta={"bounds": [west, max(south, -85), east, min(north, 85)]},
        showlegend=False,
    )
    if not settings.MAP_STYLE_URL:
        figure.add_trace(_towns(south, west, north, east, points))
    return figure


def driven_lines(
    travel: TravelSource, paths: Iterable[tuple[Sequence[Point], Size]]
) -> list[Sequence[Point]]:
    """None at all while the road service is down: the page then says that lines are straight."""
    try:
        return [travel.line(path, size) for path, size in paths]
    except RoadsUnavailable:
        return []


def coordinates(points: Sequence[Point]) -> dict[str, list[float]]:
    return {
        "lat": [point.latitude for point in points],
        "lon": [point.longitude for point in points],
    }


def _padded(degrees: list[float]) -> tuple[float, float]:
    span, least = max(degrees) - min(degrees), 0.001 if store.in_use() else 0.02
    margin = max(least, 0.08 * span) if span else 0.5  # A lone place is known by its region.
    return min(degrees) - margin, max(degrees) + margin


def _towns(
    south: float, west: float, north: float, east: float, taken: Sequence[Point]
) -> go.Scattermap:
    """The largest towns around, kept apart from each other and from the figure's own points."""
    stretch = math.cos(math.radians((south + north) / 2))
    size = max(north - south, (east - west) * stretch)
    reach = size / 2
    around = towns_within(
        south - reach, west - reach / stretch, north + reach, east + reach / stretch
    )

    def is_clear(town: Point, others: Sequence[Point], gap: float) -> bool:
        return all(
            math.hypot(town.latitude - o.latitude, (town.longitude - o.longitude) * stretch) > gap
            for o in others
        )

    chosen: list[Any] = []
    for town in around[:600]:
        if (
            len(chosen) < MAX_TOWNS
            and is_clear(town, chosen, size / 7)
            and is_clear(town, taken, size / 25)
        ):
            chosen.append(town)
    return go.Scattermap(
        **coordinates(chosen),
        text=[text(town.name) for town in chosen],
        mode="markers+text",
        marker={"size": 4, "color": "#a9b1b8"},
        textfont={"size": 11, "color": MUTED, "family": "sans-serif"},
        textposition="top center",
        hoverinfo="skip",
        showlegend=False,
    )
