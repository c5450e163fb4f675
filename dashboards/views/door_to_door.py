from typing import Any
from uuid import UUID

from django import forms
from django.http import HttpResponse
from django.shortcuts import render

from dashboards.figures import door_to_door as figures
from dashboards.figures.style import as_data
from planning.carriers.access import MemberRequest, requires
from planning.carriers.fields import FloatField
from planning.carriers.models import Role
from planning.door_to_door import acceptance
from planning.door_to_door.advice import Advice, Move
from planning.door_to_door.inputs import PLANNER_KEY
from planning.door_to_door.models import Shipment, Stage
from planning.door_to_door.preferences import rescue_price
from planning.runs.models import Run
from planning.tables.places import Places

USUAL_TARGET = 95


class ChoiceForm(forms.Form):
    option = forms.IntegerField(required=False, min_value=1)
    at_least = FloatField(required=False, min_value=0, max_value=100)


def cheapest_with(advice: Advice, percent: float) -> int | None:
    safe = [
        (option.move.expected_cost, index)
        for index, option in enumerate(advice.options)
        if option.move.on_time_probability * 100 >= percent - 1e-9
        and not acceptance.has_left(option.move)
    ]
    return min(safe)[1] if safe else None


def _booked(advice: Advice, shipment: Shipment | None) -> int | None:
    moves = shipment.moves if shipment and shipment.stage != Stage.CANCELLED else []
    found = (at for at, option in enumerate(advice.options) if any(map(option.move.is_same, moves)))
    return next(found, None)


@requires(Role.VIEWER)
def options(request: MemberRequest, id: UUID) -> HttpResponse:
    run = Run.with_result(id, PLANNER_KEY)
    asked, advice, places = (
        run.typed_input,
        run.typed_result.advice,
        Places(run.typed_result.locations),
    )
    origin, end = places[asked.query.origin], places[asked.query.destination]
    form = ChoiceForm(request.GET)
    wishes = form.cleaned_data if form.is_valid() else {}
    target = USUAL_TARGET if wishes.get("at_least") is None else wishes["at_least"]
    shipment = acceptance.shipment_of(run)
    booked = _booked(advice, shipment)
    cheapest, selected = cheapest_with(advice, target), advice.chosen if booked is None else booked
    if wishes.get("option"):
        selected = min(wishes["option"], len(advice.options)) - 1
    elif "at_least" in request.GET and cheapest is not None:
        selected = cheapest
    option = advice.options[selected]

    def shown(move: Move | None) -> dict[str, Any] | None:
        if move is None:
            return None
        to = places[move.destination] if move.destination else end
        return {
            "move": move,
            "name": figures.name_of(move),
            "origin": places[move.origin],
            "to": to,
            "has_left": acceptance.has_left(move),
        }

    context = {
        "run": run,
        "asked": asked,
        "advice": advice,
        "origin": origin,
        "end": end,
        "shipment": shipment,
        "booked": booked,
        "can_be_rescued": shipment and acceptance.can_be_rescued(shipment),
        "rescue_price": shipment and rescue_price(shipment.place.code),
        "obstacle": acceptance.why_not_bookable(run),
        "rows": [(entry, shown(entry.move)) for entry in advice.options],
        "selected": selected,
        "has_co2": any(entry.move.co2_kg for entry in advice.options),
        "first": shown(option.move),
        "legs": [(leg, shown(leg.move), shown(leg.fallback)) for leg in option.legs],
        "target": target,
        "cheapest": None if cheapest is None else shown(advice.options[cheapest].move),
        "pareto": as_data(figures.pareto_chart(advice, selected, origin.zone, asked.currency)),
        "map": as_data(figures.itinerary_map(option, places, end)),
        "promises": as_data(
            figures.promise_curve(advice.promises, asked.query.due, end.zone, asked.currency)
        ),
    }
    return render(request, "dashboards/options.html", context)
