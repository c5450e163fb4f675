"""The running day on the map and along the clock."""

from collections.abc import Iterator, Sequence
from zoneinfo import ZoneInfo

import plotly.graph_objects as go

from planning.carriers.templatetags.pages import clock
from planning.dispatch.day import Day
from planning.dispatch.fleet import Unit
from planning.routes.days import travel_between

from .maps import base_map, coordinates, driven_lines
from .style import INK, colour, text, wall_clock
from .timelines import Span, timeline


def board_map(day: Day, units: Sequence[Unit]) -> go.Figure:
    """What is still to be driven, from where each vehicle was last known to be."""
    paths = [[u.place_at(day.now), *(stop.call.place for stop in u.to_do)] for u in units]
    waiting = [request.origin for request in day.waiting]
    places = list(dict.fromkeys([place for path in paths for place in path] + waiting))
    figure = base_map(places, 420)
    lines = driven_lines(travel_between(()), paths) or paths
    for index, (unit, path) in enumerate(zip(units, paths, strict=True)):
        stops = (f"{clock(stop.start)} {stop.call}" for stop in unit.to_do)
        figure.add_scattermap(
            **coordinates(lines[index]),
            mode="lines",
            meta={"route": index},
            line={"width": 3, "color": colour(index)},
            hoverinfo="skip",
        )
        figure.add_scattermap(
            **coordinates(path),
            mode="markers",
            meta={"route": index},
            marker={"size": [18] + [8] * len(unit.to_do), "color": colour(index)},
            hovertext=[text(f"{unit.name}: {what}") for what in ("last seen here", *stops)],
            hoverinfo="text",
        )
    return figure.add_scattermap(
        **coordinates(places),
        mode="markers+text",
        marker={"size": [12 if place in waiting else 4 for place in places], "color": INK},
        text=[place.label + " (new)" * (place in waiting) for place in places],
        textposition="top right",
        textfont={"size": 12, "color": INK, "family": "sans-serif"},
        hoverinfo="skip",
    )


def board_timeline(day: Day, units: Sequence[Unit], zone: ZoneInfo) -> go.Figure:
    figure = timeline([(unit.name, _spans(unit)) for unit in units], zone)
    now = wall_clock(day.now, zone)
    return figure.add_shape(
        type="line", x0=now, x1=now, y0=0, y1=1, yref="paper", name="Now", showlegend=True
    )


def _spans(unit: Unit) -> Iterator[Span]:
    for stop in unit.stops:
        place = stop.call.place.label
        activity = "Done" if stop.state == "done" else stop.call.action.title()
        yield Span("Driving", stop.leaves, stop.arrival, f"to {place}")
        yield Span("Waiting", stop.arrival, stop.start, f"waiting in {place}")
        yield Span(
            "Late" if stop.lateness else activity,
            stop.start,
            stop.departure,
            f"{stop.call} in {place}",
        )
    if unit.back_at:
        yield Span("Driving", unit.stops[-1].departure, unit.back_at, "home")
