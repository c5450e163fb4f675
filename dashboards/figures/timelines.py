"""What each vehicle does along the day."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

import plotly.graph_objects as go

from planning.carriers.templatetags.pages import clock

from .style import new_figure, text, wall_clock

PASSING = {"Driving": "#9db8cc", "Waiting": "#e9edf0", "Break": "#8a7cc4", "Off duty": "#3d4566"}
STOPS = {"Pickup": "#0b6b6f", "Delivery": "#e08a3c"}


class Span(NamedTuple):
    activity: str
    start: datetime
    end: datetime
    what: str
    zone: ZoneInfo | None = None  # Of its place.

    def __str__(self) -> str:
        return f"{clock(self.start, self.zone)}–{clock(self.end, self.zone)} {self.what}"


def timeline(rows: Sequence[tuple[str, Iterable[Span]]], zone: ZoneInfo) -> go.Figure:
    figure = new_figure(
        90 + 30 * len(rows),
        barmode="overlay",
        bargap=0.35,
        xaxis={"type": "date", "title": f"Time in {zone}", "tickformat": "%H:%M\n%e %b"},
        yaxis={
            "autorange": "reversed",
            "tickvals": list(range(len(rows))),
            "ticktext": [text(name) for name, _ in rows],
            "showgrid": False,
            "zeroline": False,
            "fixedrange": True,
        },
    )
    spans = [(row, span) for row, (_, own) in enumerate(rows) for span in own]
    for activity, fill in (PASSING | STOPS).items():
        chosen = [
            (row, wall_clock(span.start, zone), wall_clock(span.end, zone), span)
            for row, span in spans
            if span.activity == activity and (span.end > span.start or activity in STOPS)
        ]
        if not chosen and activity == "Off duty":
            continue
        figure.add_bar(
            name=activity,
            orientation="h",
            y=[row for row, *_ in chosen],
            base=[start for _, start, _, _ in chosen],
            # At least two minutes wide, so that a stop with no service time shows.
            x=[max(120, (end - start).total_seconds()) * 1000 for _, start, end, _ in chosen],
            marker={
                "color": fill,
                "line": {"width": 0.5, "color": "white"},
            },
            hovertext=[text(span) for *_, span in chosen],
            hoverinfo="text",
        )
    return figure
