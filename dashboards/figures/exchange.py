"""Figures of the exchange. Each takes only what its viewer may know."""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

import plotly.graph_objects as go

from exchange.mechanism.messages import Prices
from exchange.models import Round, Statement
from exchange.statements import Movement
from planning.formats import number, short_date

from .style import ACCENT, colour, new_figure, text

ALONE = "#9db8cc"
MAX_PRICE_LINES = 40


def price_lines(history: Sequence[Prices], currency: str) -> go.Figure:
    figure = new_figure(
        260,
        xaxis={"title": "Round of bids", "dtick": 1 + len(history) // 15},
        yaxis={"title": f"Guide price ({currency})", "rangemode": "tozero"},
    )
    steps, count = list(range(1, len(history) + 1)), len(history[0].values)
    for index in range(0, count, 1 + count // MAX_PRICE_LINES):
        figure.add_scatter(
            x=steps,
            y=[round(prices.values[index], 2) for prices in history],
            mode="lines",
            line={"color": ALONE, "width": 1},
            name="A sample of lots",
            legendgroup="lots",
            showlegend=not index,
            hovertemplate=f"Lot {index + 1}: %{{y:,.2f}}<extra></extra>",
        )
    figure.add_scatter(
        x=steps,
        y=[round(sum(prices.values) / count, 2) for prices in history],
        name="Average",
        mode="lines+markers",
        line={"color": ACCENT, "width": 3},
    )
    return figure


def alone_and_together(statement: Statement, currency: str) -> go.Figure:
    figure = new_figure(260, yaxis={"title": f"Your cost ({currency})"}, bargap=0.45)
    driving = statement.cost_together + statement.net_payment
    alone = statement.cost_together + statement.real_gain
    amounts = [
        alone,
        driving - alone,
        -statement.net_payment,
        0,
    ]
    changes = (f"{'+' * (amount > 0)}{number(amount, 0)}" for amount in amounts[1:3])
    shown = [number(alone, 0), *changes, number(statement.cost_together, 0)]
    figure.add_waterfall(
        x=["Alone", "Change in<br>your driving", "Payment", "Together"],
        y=[float(amount) for amount in amounts],
        measure=["absolute", "relative", "relative", "total"],
        text=shown,
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
        totals={"marker": {"color": ALONE}},
        increasing={"marker": {"color": colour(1)}},
        decreasing={"marker": {"color": ACCENT}},
        connector={"line": {"color": ALONE, "width": 1}},
    )
    return figure.update_layout(margin={"t": 24})


def flows(movements: Sequence[Movement]) -> go.Figure:
    """The viewer's own orders on the left, and who carries them on the right."""
    links: Counter[tuple[str, str]] = Counter()
    for movement in movements:
        partner = text(movement.partner or "partners")
        source = f"From {partner}" if movement.direction == "taken" else "Your orders"
        links[source, f"To {partner}" if movement.direction == "given" else "You carry"] += 1
    nodes = list(dict.fromkeys(name for link in links for name in link))
    totals = [sum(count for link, count in links.items() if name in link) for name in nodes]
    figure = new_figure(260)
    figure.add_sankey(
        valueformat="d",
        valuesuffix=" orders",
        node={
            "label": [f"{name} ({total})" for name, total in zip(nodes, totals, strict=True)],
            "color": [ACCENT if name.startswith("You") else ALONE for name in nodes],
            "thickness": 12,
            "pad": 18,
            "line": {"width": 0},
        },
        link={
            "source": [nodes.index(source) for source, _ in links],
            "target": [nodes.index(target) for _, target in links],
            "value": list(links.values()),
            "color": "rgba(157, 184, 204, 0.35)",
        },
    )
    return figure


def savings_over_time(rounds: Sequence[Round], currency: str) -> go.Figure:
    days = [settled.day for settled in rounds]
    measures: dict[str, Sequence[float | None]] = {
        f"Saving ({currency})": [float(settled.saving or 0) for settled in rounds],
        "km saved": [settled.km_saved for settled in rounds],
        "Vehicles saved": [settled.vehicles_saved for settled in rounds],
        "CO₂ saved (kg, estimated)": [settled.co2_kg_saved for settled in rounds],
    }
    figure = new_figure(
        320,
        xaxis={
            "title": "Planning day",
            "type": "category",
            "range": [-0.5, max(6, len(days)) - 0.5],
        },
        bargap=0.5,
        legend={"y": 0, "yref": "container"},  # The menu is on top.
    )
    labels = [short_date(day, weekday=False) for day in days]
    buttons = []
    for index, (name, values) in enumerate(measures.items()):
        totals = list(accumulate(value or 0 for value in values))
        look = {"x": labels, "visible": not index, "hovertemplate": "%{y:,.0f}<extra></extra>"}
        figure.add_bar(y=values, name="In the round", marker={"color": ALONE}, **look)
        figure.add_scatter(
            y=totals, name="So far", line={"color": ACCENT}, mode="lines+markers", **look
        )
        visible = [trace // 2 == index for trace in range(2 * len(measures))]
        buttons.append(
            {
                "label": name,
                "method": "update",
                "args": [{"visible": visible}, {"yaxis.title.text": name}],
            }
        )
    menu = {"buttons": buttons, "x": 1, "xanchor": "right", "y": 1.02, "yanchor": "bottom"}
    return figure.update_layout(updatemenus=[menu], yaxis={"title": next(iter(measures))})
