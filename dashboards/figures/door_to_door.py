"""Cost against the chance of being on time."""

from collections.abc import Sequence
from datetime import datetime
from zoneinfo import ZoneInfo

import plotly.graph_objects as go

from planning.door_to_door.advice import Advice, Move, Option, Promise, Way
from planning.formats import chance, moment, money, number
from planning.tables.places import LocationRow, Places

from .maps import base_map
from .networks import Lane, add_places, lines, with_legend
from .style import ACCENT, INK, MUTED, colour, new_figure, text

CHANCE_AXIS = {
    "title": "Chance of being on time",
    "tickformat": ".0%",
    "range": [-0.06, 1.1],
    "dtick": 0.25,
}


def name_of(move: Move) -> str:
    return {Way.PARTNER: f"Hand to {move.name}", Way.RECOVERY: "Rescue"}.get(move.way, move.name)


def pareto_chart(advice: Advice, selected: int, zone: ZoneInfo, currency: str) -> go.Figure:
    figure = new_figure(
        400,
        xaxis={"title": f"Expected cost ({currency})"},
        yaxis=CHANCE_AXIS,
        meta={"pointsAreLinks": True},
    )
    most_co2 = max(option.move.co2_kg for option in advice.options)
    for is_pareto, name in ((False, "Beaten on both"), (True, "Best of their price")):
        found = [(i, o.move) for i, o in enumerate(advice.options) if o.is_pareto == is_pareto]
        found.sort(key=lambda entry: entry[1].expected_cost)
        figure.add_scatter(
            x=[move.expected_cost for _, move in found],
            y=[move.on_time_probability for _, move in found],
            name=name,
            mode="lines+markers+text" if is_pareto else "markers",
            line={"shape": "hv", "width": 1, "dash": "dot", "color": ACCENT},
            marker={
                "size": [10 + 10 * move.co2_kg / (most_co2 or 1) for _, move in found],
                "symbol": "circle" if is_pareto else "circle-open",
                "color": ACCENT if is_pareto else MUTED,
                "opacity": 1,
            },
            text=[text(name_of(move)) for _, move in found],
            textposition="top center",
            cliponaxis=False,
            customdata=[f"option-{index + 1}" for index, _ in found],
            hovertext=[_tooltip(move, zone, currency) for _, move in found],
            hoverinfo="text",
        )
    shown = advice.options[selected].move
    return figure.add_scatter(
        x=[shown.expected_cost],
        y=[shown.on_time_probability],
        name="Shown",
        mode="markers",
        marker={"size": 28, "symbol": "square-open", "color": colour(1), "line": {"width": 2}},
        hoverinfo="skip",
    )


def _tooltip(move: Move, zone: ZoneInfo, currency: str) -> str:
    figures = f"{money(move.expected_cost, currency)}, {chance(move.on_time_probability)} on time"
    title = f"<b>{text(name_of(move))}</b>, {moment(move.departure, zone)}"
    return f"{title}<br>{figures}<br>{number(move.co2_kg, 0)} kg CO₂"


def itinerary_map(option: Option, places: Places, end: LocationRow) -> go.Figure:
    def lane(move: Move) -> Lane:
        return places[move.origin], places[move.destination] if move.destination else end

    planned = [leg.move for leg in option.legs]
    kinds = {
        "Fallbacks": ("#f2c9a5", 8, [lane(leg.fallback) for leg in option.legs if leg.fallback]),
        "Your services": (ACCENT, 4, [lane(move) for move in planned if move.way == Way.DEPARTURE]),
        "A partner's part": (
            colour(0),
            2,
            [lane(move) for move in planned if move.way == Way.PARTNER],
        ),
        "Rescue": (colour(7), 2, [lane(move) for move in planned if move.way == Way.RECOVERY]),
    }
    visited = list(
        dict.fromkeys(place for *_, found in kinds.values() for ends in found for place in ends)
    )
    figure = base_map(visited, 400)
    for name, (shade, width, found) in kinds.items():
        if found:
            look = {"color": shade, "width": width}
            figure.add_scattermap(
                **lines(found), mode="lines", line=look, name=name, hoverinfo="skip"
            )
    return with_legend(add_places(figure, visited))


def promise_curve(
    promises: Sequence[Promise], due: datetime, zone: ZoneInfo, currency: str
) -> go.Figure:
    def local(instant: datetime) -> datetime:
        return instant.astimezone(zone).replace(tzinfo=None)

    figure = new_figure(
        300, xaxis={"title": f"Deadline, in {zone}", "type": "date"}, yaxis=CHANCE_AXIS
    )
    figure.add_scatter(
        x=[local(promise.deadline) for promise in promises],
        y=[promise.on_time_probability for promise in promises],
        mode="lines+markers",
        line={"shape": "hv", "color": ACCENT},
        hovertext=[
            f"{moment(p.deadline, zone)}<br>"
            f"{chance(p.on_time_probability)} at {money(p.expected_cost, currency)}"
            for p in promises
        ],
        hoverinfo="text",
    )
    figure.add_shape(
        type="line",
        x0=local(due),
        x1=local(due),
        y0=0,
        y1=1,
        line={"color": INK, "width": 1, "dash": "dot"},
    )
    return figure.add_annotation(x=local(due), y=1.06, text="Due", showarrow=False)
