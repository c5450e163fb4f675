"""An express plan: where the freight flows, what is full, and what other settings would give."""

from calendar import day_abbr
from collections import Counter
from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from planning.express.results import CurvePoint, ExpressPlan

from .style import ACCENT, colour, new_figure


def bars(counts: Mapping[str, int], x_title: str, y_title: str) -> go.Figure:
    figure = new_figure(
        240, xaxis={"title": x_title, "type": "category"}, yaxis={"title": y_title}, bargap=0.25
    )
    values = list(counts.values())
    return figure.add_bar(
        x=list(counts), y=values, marker={"color": ACCENT}, hovertemplate="%{y:,}<extra></extra>"
    )


def load_factors(plan: ExpressPlan) -> go.Figure | None:
    shares = []
    for movement in plan.movements:
        amounts = (
            (movement.booked_kg + movement.load_kg, movement.capacity_kg),
            (movement.booked_m3 + movement.load_m3, movement.capacity_m3),
        )
        if known := [load / capacity for load, capacity in amounts if capacity]:
            shares.append(max(known))
    fifths = Counter(min(4, int(5 * share)) for share in shares)
    counts = {f"{20 * fifth}–{20 * fifth + 20}%": fifths[fifth] for fifth in range(5)}
    return bars(counts, "How full", "Departures") if shares else None


def path_lengths(plan: ExpressPlan) -> go.Figure:
    lengths = Counter(len(entry.legs) for entry in plan.routed)
    counts = {str(legs): lengths[legs] for legs in range(min(1, *lengths), max(3, *lengths) + 1)}
    return bars(counts, "Legs", "Orders")


def familiarity_curve(points: Sequence[CurvePoint]) -> go.Figure:
    figure = new_figure(
        240,
        xaxis={"title": "Orders on their usual path", "tickformat": ".0%"},
        yaxis={"title": "Mean hours"},
    )
    return figure.add_scatter(
        x=[point.usual_path_share for point in points],
        y=[round(point.mean_hours, 2) for point in points],
        hovertext=[
            f"Preference {point.setting:.0%}: {point.mean_hours:.1f} h, {point.routed:,} routed"
            for point in points
        ],
        hoverinfo="text",
        mode="lines+markers",
        line={"color": ACCENT},
    )


def risk_curve(points: Sequence[CurvePoint]) -> go.Figure:
    figure = new_figure(
        240,
        xaxis={"title": "Safety margin on capacity", "tickformat": ".0%"},
        yaxis={"title": "Orders routed"},
    )
    return figure.add_scatter(
        x=[1 - point.setting for point in points],
        y=[point.routed for point in points],
        hovertemplate="%{y:,} at %{x}<extra></extra>",
        mode="lines+markers",
        line={"color": colour(1)},
    )


def processing_times(minutes: Sequence[float]) -> go.Figure:
    figure = new_figure(
        320, xaxis={"title": "Local hour of arrival", "dtick": 2}, yaxis={"autorange": "reversed"}
    )
    return figure.add_heatmap(
        z=[[round(value) for value in minutes[24 * day : 24 * day + 24]] for day in range(7)],
        y=list(day_abbr),
        colorscale=[[0, "#e2f0f0"], [1, ACCENT]],
        colorbar={"title": "Minutes", "thickness": 12},
        xgap=1,
        ygap=1,
        hovertemplate="%{y} %{x}:00, %{z} min<extra></extra>",
    )
