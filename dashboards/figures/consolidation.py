"""A corridor: its terminals, its bookings and its sailings, and how its policies compare."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from planning.consolidation.inputs import Terms
from planning.consolidation.models import Sailing
from planning.consolidation.results import METHOD_NAMES, Policy
from planning.solvers.consolidation.problem import Method, Shares

from .maps import base_map, coordinates
from .networks import with_legend
from .style import ACCENT, INK, MUTED, colour, new_figure, text

PALE = "#98a4ae"


def terminal_map(corridor: Terms, groups: Mapping[str, Mapping[str, int]]) -> go.Figure:
    """Each group has its terminals' containers by code. The first stands out."""
    figure, places = base_map(corridor.terminals, 380), corridor.places
    for (name, counts), shade in zip(groups.items(), (ACCENT, PALE), strict=False):
        shown = [places[code] for code in counts]
        figure.add_scattermap(
            **coordinates(shown),
            name=name,
            mode="markers+text",
            marker={"size": 12, "color": shade},
            text=[f"{code} ({count})" for code, count in counts.items()],  # Drawn as plain text.
            textposition="top right",
            textfont={"size": 11, "color": INK, "family": "sans-serif"},
            hovertext=[f"{text(place.label)}: {counts[place.code]}" for place in shown],
            hoverinfo="text",
        )
    return with_legend(figure)


def shares(parts: Shares, title: str) -> go.Figure:
    step = 1 if parts[-1][0] - parts[0][0] < 15 else None
    axes = {"xaxis": {"title": title, "dtick": step}, "yaxis": {"tickformat": ".0%"}}
    return new_figure(190, bargap=0.25, **axes).add_bar(
        x=[number for number, _ in parts],
        y=[share for _, share in parts],
        marker={"color": ACCENT},
        hovertemplate="%{x}: %{y:.1%}<extra></extra>",
    )


def fill(sailings: Sequence[Sailing]) -> go.Figure:
    sailed = [sailing for sailing in sailings if sailing.capacity]
    figure = _by_day(yaxis={"tickformat": ".0%", "range": [0, 1.02]})
    return figure.add_bar(
        x=[sailing.day for sailing in sailed],
        y=[sailing.loaded / sailing.capacity for sailing in sailed],
        marker={"color": ACCENT},
        customdata=[(sailing.loaded, sailing.capacity) for sailing in sailed],
        hovertemplate="%{x}: %{customdata[0]} of %{customdata[1]}<extra></extra>",
    )


def costs(sailings: Sequence[Sailing], currency: str) -> go.Figure:
    figure = _by_day(barmode="stack", yaxis={"title": text(currency)})
    for name, field, look in (
        ("Trip", "trip_cost", {"color": ACCENT}),
        ("Trucks", "truck_cost", {"color": colour(1), "pattern": {"shape": "/"}}),
    ):
        figure.add_bar(
            x=[sailing.day for sailing in sailings],
            y=[float(getattr(sailing, field)) for sailing in sailings],
            name=name,
            marker=look,
            hovertemplate="%{x}: %{y:,.2f}",
        )
    return figure


def convergence(policy: Policy, currency: str) -> go.Figure:
    rounds = [point.iteration for point in policy.curve]
    axes = {
        "xaxis": {"title": "Rounds of practice"},
        "yaxis": {"title": f"{text(currency)} a week"},
    }
    figure = new_figure(280, **axes).add_scatter(
        x=rounds,
        y=[round(point.cost) for point in policy.curve],
        name=policy.record.name,
        mode="lines+markers",
        line={"color": ACCENT},
    )
    return figure.add_scatter(
        x=[rounds[0], rounds[-1]],
        y=[round(policy.simple_level)] * 2,
        name=METHOD_NAMES[Method.MYOPIC],
        mode="lines",
        line={"color": MUTED, "dash": "dash"},
    )


def comparison(policy: Policy, currency: str) -> go.Figure:
    records = [policy.record, *policy.rivals]
    figure = new_figure(280, yaxis={"title": f"{text(currency)} a week"}, bargap=0.45)
    return figure.add_bar(
        x=[record.name for record in records],
        y=[record.cost.mean for record in records],
        error_y={"array": [record.cost.margin for record in records], "color": INK},
        marker={"color": [ACCENT, *[PALE] * len(policy.rivals)]},
        hovertemplate="%{y:,.0f}<extra></extra>",
    )


def _by_day(**layout: object) -> go.Figure:
    axis = {"type": "date", "tickformat": "%-d %b", "hoverformat": "%a %-d %b"}
    return new_figure(240, xaxis=axis, **layout)
