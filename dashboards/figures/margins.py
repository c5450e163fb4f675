"""Margins: over the weeks, and from the greatest loss to the greatest gain."""

import textwrap
from collections.abc import Sequence

import plotly.graph_objects as go

from planning.accounts.reports import Margin
from planning.formats import short_date

from .style import ACCENT, colour, new_figure, text

AT_EACH_END = 6


def _bars(rows: Sequence[Margin]) -> tuple[list[float], dict[str, list[str]]]:
    values = [float(row.margin or 0) for row in rows]
    return values, {"color": [colour(1) if value < 0 else ACCENT for value in values]}


def by_week(rows: Sequence[Margin], currency: str) -> go.Figure:
    rows = sorted(rows, key=lambda row: row.name)
    values, marker = _bars(rows)
    figure = new_figure(
        260,
        xaxis={"title": "Week from", "type": "category"},
        yaxis={"title": f"Margin ({currency})"},
    )
    weeks = [short_date(row.name, weekday=False) for row in rows]
    return figure.add_bar(
        x=weeks, y=values, marker=marker, hovertemplate="%{y:,.2f}<extra></extra>"
    )


def extremes(rows: Sequence[Margin], currency: str) -> go.Figure:
    """The rows come with the greatest loss first."""
    rows = [*rows[:AT_EACH_END], *rows[AT_EACH_END:][-AT_EACH_END:]]
    values, marker = _bars(rows)
    names = [text(textwrap.shorten(row.name, 40) or "Not named") for row in rows]
    places = list(range(len(rows)))
    figure = new_figure(
        70 + 24 * len(rows),
        xaxis={"title": f"Margin ({currency})"},
        yaxis={
            "tickvals": places,
            "ticktext": names,
            "autorange": "reversed",
            "showgrid": False,
            "zeroline": False,
        },
    )
    return figure.add_bar(
        x=values, y=places, orientation="h", marker=marker, hovertemplate="%{x:,.2f}<extra></extra>"
    )
