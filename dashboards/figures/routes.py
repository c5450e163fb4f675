"""A route plan on the map and along the day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple
from zoneinfo import ZoneInfo

import plotly.graph_objects as go

from planning.formats import clock
from planning.routes.stop_lists import Line, StopList
from planning.tables.globe import Point
from planning.tables.places import LocationRow

from .maps import base_map, coordinates
from .style import INK, colour, new_figure, text, wall_clock

PASSING = {"Driving": "#9db8cc", "Waiting": "#e9edf0", "Break": "#8a7cc4", "Off duty": "#3d4566"}
STOPS = {"Pickup": "#0b6b6f", "Delivery": "#e08a3c"}
# Beyond this many places their names would hide the routes.
MAX_NAMED_PLACES = 60
MAX_TOOLTIP_LINES = 12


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


def route_map(
    lists: Sequence[StopList],
    places: Sequence[LocationRow],
    height: int = 520,
    frame: Sequence[LocationRow] = (),
    lines: Sequence[Sequence[Point]] = (),
) -> go.Figure:
    """Maps with the same `frame` show the same region. With no `lines`, routes are straight."""
    figure = base_map(frame or places, height)
    visits: dict[LocationRow, list[str]] = defaultdict(list)
    for index, stop_list in enumerate(lists):
        path = lines[index] if lines else stop_list.path
        name = text(stop_list.label)
        figure.add_scattermap(
            **coordinates(path),
            mode="lines",
            name=name,
            meta={"route": index},
            line={"width": 3, "color": colour(index)},
            hoverinfo="skip",
        )
        for line in stop_list.lines:
            visits[line.place].append(f"{_describe(line)} · {name}")
    depots = {place for stop_list in lists for place in (stop_list.start, stop_list.end)}
    figure.add_scattermap(
        **coordinates(places),
        mode="markers+text" if len(places) <= MAX_NAMED_PLACES else "markers",
        marker={
            "size": [15 if place in depots else 8 for place in places],
            "color": [INK if place in depots or visits[place] else "#b3261e" for place in places],
        },
        text=[place.label for place in places],  # The map draws these as plain text.
        textposition="top right",
        textfont={"size": 12, "color": INK, "family": "sans-serif"},
        hovertext=[_tooltip(place, visits[place], place in depots) for place in places],
        hoverinfo="text",
    )
    return figure


def _describe(line: Line) -> str:
    when = clock(line.stop.start, line.place.zone)
    return f"{when} {line.stop.action} {text(line.stop.reference)}"


def _tooltip(place: LocationRow, visits: list[str], is_depot: bool) -> str:
    lines = sorted(visits)[:MAX_TOOLTIP_LINES] or ["Depot" if is_depot else "On no route"]
    more = ["…"] if len(visits) > MAX_TOOLTIP_LINES else []
    return "<br>".join([f"<b>{text(place.label)}</b>", *lines, *more])


def route_timeline(lists: Sequence[StopList], zone: ZoneInfo) -> go.Figure:
    return timeline([(stop_list.label, _spans(stop_list)) for stop_list in lists], zone)


def _spans(stop_list: StopList) -> Iterator[Span]:
    left = stop_list.route.departure
    for line in stop_list.lines:
        stop, place = line.stop, line.place.label
        what = f"{stop.action} of {stop.reference} in {place}"
        zone = line.place.zone
        yield Span("Driving", left, stop.arrival, f"to {place}", zone)
        yield Span("Waiting", stop.arrival, stop.start, f"waiting in {place}", zone)
        yield Span(stop.action.title(), stop.start, stop.departure, what, zone)
        left = stop.departure
    for pause in stop_list.route.pauses:
        yield Span("Off duty" if pause.off_duty else "Break", pause.start, pause.end, pause.kind)
    if end := stop_list.end:
        yield Span("Driving", left, stop_list.route.arrival, f"to {end.label}", end.zone)
