"""Punctuality against its target: as it was, and as replays say it would have been."""

import textwrap
from collections.abc import Mapping, Sequence
from zoneinfo import ZoneInfo

import plotly.graph_objects as go

from planning.dispatch.engine.replaying import Replayed
from planning.dispatch.engine.terms import Terms
from planning.dispatch.punctuality import Tally

from .style import ACCENT, INK, colour, new_figure, wall_clock

DASHES = ("solid", "dash", "dot")
SHARE = {"tickformat": ".0%", "hoverformat": ".1%"}
COSTS = {"travel": "Own vehicles", "subcontract": "Subcontractors", "penalty": "Being late"}
# A reading's field, with its chart's heading and its axis.
COURSES = {
    "punctuality": ("Punctuality", SHARE | {"title": "On time"}),
    "factor": ("How hard the strategy steers", {"title": "Factor (1: not at all)"}),
    "subcontracted_share": ("Subcontracted", SHARE | {"title": "Share", "rangemode": "tozero"}),
    "waiting": ("Waiting orders", {"title": "Orders", "rangemode": "tozero"}),
    "vehicles_in_use": ("Vehicles in use", {"title": "Vehicles", "rangemode": "tozero"}),
}


def by_day(tallies: Sequence[Tally], terms: Terms) -> go.Figure:
    figure = new_figure(
        xaxis={"title": "Day of delivery", "tickformat": "%a\n%e %b"},
        yaxis=SHARE | {"title": "On time"},
    )
    figure.add_scatter(
        x=[tally.name for tally in tallies],
        y=[tally.share for tally in tallies],
        customdata=[(tally.on_time, tally.delivered) for tally in tallies],
        name="On time",
        mode="lines+markers",
        line={"color": ACCENT},
        hovertemplate="%{x|%a %e %b}: %{customdata[0]} of %{customdata[1]}<extra></extra>",
    )
    return with_target(figure, terms)


def with_target(figure: go.Figure, terms: Terms) -> go.Figure:
    across = {"xref": "paper", "x0": 0, "x1": 1, "y0": terms.target, "showlegend": True}
    top, line = min(1, terms.target + terms.corridor), {"color": INK, "width": 1}
    figure.add_shape(type="line", name="Target", y1=terms.target, line=line, **across)
    return figure.add_shape(
        name="Safety margin",
        y1=top,
        fillcolor="#fdf3dd",
        line={"width": 0},
        layer="below",
        **across,
    )


def course(replays: Mapping[str, Replayed], field: str, zone: ZoneInfo) -> go.Figure:
    """A line for each strategy."""
    figure = new_figure(
        340,
        xaxis={"title": f"Time in {zone}", "tickformat": "%H:%M"},
        yaxis=COURSES[field][1],
        hovermode="x unified",
        showlegend=True,
    )
    for index, (name, replayed) in enumerate(replays.items()):
        figure.add_scatter(
            x=[wall_clock(reading.at, zone) for reading in replayed.readings],
            y=[getattr(reading, field) for reading in replayed.readings],
            name=name,
            mode="lines" if len(replayed.readings) > 1 else "markers",
            line={"color": colour(index), "dash": DASHES[index % len(DASHES)], "shape": "hv"},
        )
    return figure


def cost_split(replays: Mapping[str, Replayed], currency: str) -> go.Figure:
    figure = new_figure(
        340,
        barmode="stack",
        yaxis={"title": f"Cost ({currency})"},
        legend={"traceorder": "normal"},
    )
    for index, (field, name) in enumerate(COSTS.items()):
        figure.add_bar(
            x=["<br>".join(textwrap.wrap(strategy, 14)) for strategy in replays],
            y=[float(getattr(replayed.costs, field)) for replayed in replays.values()],
            name=name,
            marker={"color": colour(index + 5)},
            hovertemplate="%{y:,.2f}",
        )
    return figure
