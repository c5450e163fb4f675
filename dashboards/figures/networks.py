from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

import plotly.graph_objects as go

from planning.formats import number
from planning.tables.places import LocationRow, Places

from .maps import base_map, coordinates
from .style import ACCENT, INK, MUTED, colour, text

MODE_COLOURS = {"air": colour(0), "road": colour(1), "rail": colour(2), "water": colour(3)}
MAX_NAMED_PLACES, MAX_LANES = 40, 300
WIDTHS = (1, 2.5, 5)
Lane = tuple[LocationRow, LocationRow]


def lines(lanes: Iterable[Lane]) -> dict[str, list[float | None]]:
    """Many separate lines as one trace."""
    ends = [end for lane in lanes for end in (*lane, None)]
    return {
        "lat": [end.latitude if end else None for end in ends],
        "lon": [end.longitude if end else None for end in ends],
    }


def add_places(figure: go.Figure, places: list[LocationRow]) -> go.Figure:
    return figure.add_scattermap(
        **coordinates(places),
        mode="markers+text" if len(places) <= MAX_NAMED_PLACES else "markers",
        marker={"size": 8, "color": INK},
        text=[place.label for place in places],  # The map draws these as plain text.
        textposition="top right",
        textfont={"size": 12, "color": INK, "family": "sans-serif"},
        hovertext=[text(place.label) for place in places],
        hoverinfo="text",
        showlegend=False,
    )


def with_legend(figure: go.Figure) -> go.Figure:
    legend = {"x": 0.01, "y": 0.99, "yanchor": "top", "bgcolor": "rgba(255, 255, 255, 0.85)"}
    return figure.update_layout(showlegend=True, legend=legend)


def network_map(lanes: Iterable[tuple[str, LocationRow, LocationRow]]) -> go.Figure:
    by_mode: dict[str, list[Lane]] = defaultdict(list)
    for mode, origin, destination in lanes:
        by_mode[mode].append((origin, destination))
    places = list(
        dict.fromkeys(end for found in by_mode.values() for lane in found for end in lane)
    )
    figure = base_map(places)
    for mode, found in sorted(by_mode.items()):
        look = {"width": 2 if len(found) < 200 else 0.5, "color": MODE_COLOURS.get(mode, MUTED)}
        name = mode.capitalize() or "No mode stated"
        figure.add_scattermap(**lines(found), mode="lines", line=look, name=name, hoverinfo="skip")
    return with_legend(add_places(figure, places))


def flow_map(loads: Iterable[tuple[str, str, Decimal]], places: Places) -> go.Figure:
    """The heaviest lanes, both directions together, in three widths. Loads are in kg."""
    weights: dict[tuple[str, ...], Decimal] = defaultdict(Decimal)
    for origin, destination, weight in loads:
        weights[tuple(sorted((origin, destination)))] += weight
    heaviest = sorted(weights, key=weights.__getitem__, reverse=True)[:MAX_LANES]
    most = max(weights.values(), default=0) or 1
    classes: dict[int, list[Lane]] = defaultdict(list)
    for ends in heaviest:
        classes[min(len(WIDTHS) - 1, int(len(WIDTHS) * weights[ends] / most))].append(
            (places[ends[0]], places[ends[1]])
        )
    shown = list(dict.fromkeys(places[code] for ends in heaviest for code in ends))
    figure = base_map(shown or list(places.by_code.values()), 460)
    for size, lanes in sorted(classes.items()):
        figure.add_scattermap(
            **lines(lanes),
            mode="lines",
            line={"width": WIDTHS[size], "color": ACCENT},
            opacity=0.45 + 0.2 * size,
            name=f"Up to {number(most * (size + 1) / len(WIDTHS), 0)} kg",
            hoverinfo="skip",
        )
    return with_legend(add_places(figure, shown))
