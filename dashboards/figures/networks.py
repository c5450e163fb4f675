from collections import defaultdict
from collections.abc import Iterable

import plotly.graph_objects as go

from planning.tables.places import LocationRow

from .maps import base_map, coordinates
from .style import INK, MUTED, colour, text

MODE_COLOURS = {"air": colour(0), "road": colour(1), "rail": colour(2), "water": colour(3)}
MAX_NAMED_PLACES = 40
Lane = tuple[LocationRow, LocationRow]


def lines(lanes: Iterable[Lane]) -> dict[str, list[float | None]]:
    """Many separate lines as one trace."""
    ends = [end for lane in lanes for end in (*lane, None)]
    return {
        "lat": [end.latitude if end else None for end in ends],
        "lon": [end.longitude if end else None for end in ends],
    }


def add_places(figure: go.Figure, places: list[LocationRow]) -> go.Figure:
    return figure.add_scattermap(
        **coordinates(places),
        mode="markers+text" if len(places) <= MAX_NAMED_PLACES else "markers",
        marker={"size": 8, "color": INK},
        text=[place.label for place in places],  # The map draws these as plain text.
        textposition="top right",
        textfont={"size": 12, "color": INK, "family": "sans-serif"},
        hovertext=[text(place.label) for place in places],
        hoverinfo="text",
        showlegend=False,
    )


def with_legend(figure: go.Figure) -> go.Figure:
    legend = {"x": 0.01, "y": 0.99, "yanchor": "top", "bgcolor": "rgba(255, 255, 255, 0.85)"}
    return figure.update_layout(showlegend=True, legend=legend)


def network_map(lanes: Iterable[tuple[str, LocationRow, LocationRow]]) -> go.Figure:
    by_mode: dict[str, list[Lane]] = defaultdict(list)
    for mode, origin, destination in lanes:
        by_mode[mode].append((origin, destination))
    places = list(
        dict.fromkeys(end for found in by_mode.values() for lane in found for end in lane)
    )
    figure = base_map(places)
    for mode, found in sorted(by_mode.items()):
        look = {"width": 2 if len(found) < 200 else 0.5, "color": MODE_COLOURS.get(mode, MUTED)}
        name = mode.capitalize() or "No mode stated"
        figure.add_scattermap(**lines(found), mode="lines", line=look, name=name, hoverinfo="skip")
    return with_legend(add_places(figure, places))
