"""The look that all figures share."""

import html
import json
from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo

import plotly.graph_objects as go

from planning.carriers.scoping import current_style
from planning.formats import COMMA

INK, MUTED, GRID, ACCENT = "#17212b", "#5a6875", "#e3e8ec", "#0b6b6f"
# Told apart with the common forms of colour blindness too; labels carry the meaning besides.
PALETTE = (
    *("#0072b2", "#d55e00", "#008a65", "#b0569a", "#b07d00"),
    *("#4b3fa7", "#2a93b8", "#8c2d3a", "#5f7a1f", "#59636e"),
)
FONT = {"family": "Inter, system-ui, sans-serif", "size": 12, "color": INK}


def colour(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def text(value: object) -> str:
    """Users' text for a label or tooltip, where Plotly would follow tags and fill in %{…}."""
    return html.escape(str(value), quote=False).replace("%{", "%&#123;")


def wall_clock(instant: datetime, zone: ZoneInfo) -> datetime:
    """Plotly knows no time zones."""
    return instant.astimezone(zone).replace(tzinfo=None)


def new_figure(height: int = 320, **layout: Any) -> go.Figure:
    axis = {"gridcolor": GRID, "zerolinecolor": GRID, "automargin": True, "title": {"standoff": 8}}
    look = {
        "font": FONT,
        "separators": ",." if current_style().decimal == COMMA else ".,",
        "colorway": PALETTE,
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "legend": {"orientation": "h", "y": 1, "yanchor": "bottom", "x": 0},
        "hoverlabel": {"bgcolor": "white", "font": FONT, "align": "left"},
        "xaxis": axis,
        "yaxis": axis,
    }
    return go.Figure(layout={"template": {"layout": look}, "height": height, **layout})


def as_data(figure: go.Figure) -> Any:
    """For the `parts/figure.html` template."""
    return json.loads(figure.to_json())
