from collections.abc import Container, Sequence

import plotly.graph_objects as go

from planning.tables.places import LocationRow

from .maps import base_map, coordinates
from .style import ACCENT, INK, text

MAX_NAMED = 40
DOUBTED, GUESSED = "#b3261e", "#c77700"


def new_places_map(places: Sequence[LocationRow], doubted: Container[str]) -> go.Figure:
    is_doubted = [place.code in doubted for place in places]
    marked = list(zip(places, is_doubted, strict=True))
    return base_map(places, 380).add_scattermap(
        **coordinates(places),
        mode="markers+text",
        marker={
            "size": [16 if doubt else 9 for doubt in is_doubted],
            "color": [
                DOUBTED if doubt else GUESSED if p.approximate else ACCENT for p, doubt in marked
            ],
        },
        text=[
            f"{p.label} (?)" if doubt else p.label * (len(places) <= MAX_NAMED)
            for p, doubt in marked
        ],
        textposition="top right",
        textfont={"size": 12, "color": INK, "family": "sans-serif"},
        hovertext=[text(f"{p.label} ({p.code}){', approximate' * p.approximate}") for p in places],
        hoverinfo="text",
    )
