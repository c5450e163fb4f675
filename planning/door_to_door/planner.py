"""Door-to-door planning as a kind of run."""

from dataclasses import replace
from typing import TYPE_CHECKING

from planning.carriers.errors import Refused, listed
from planning.formats import chance, counted, money
from planning.runs.planners import Job, Planner

from . import acceptance, agreements, following, inquiries, sheets
from .advice import Advice, NoAdvice, rescue
from .inputs import PLANNER_KEY, Answered, Asked
from .models import ENDED, Shipment
from .preferences import rescue_price

if TYPE_CHECKING:
    from .engine.network import Network

MAX_OPTIONS = 200


def warm_up() -> None:
    from .engine import advising

    advising.warm_up()


def solve(asked: Asked, job: Job) -> Answered:
    from .own_network import own_network

    job.phase = "Weighing the options"
    network = own_network(asked.query, asked.late_cost, asked.without, asked.request)
    partners = {partner for _, partner in agreements.in_force()}
    silent = tuple(
        sorted(c.name for c in inquiries.silent_carriers(asked.inquiry_id) if c in partners)
    )
    try:
        advice = _advice(network, asked, job.seed)
    except NoAdvice as cause:
        if not (asked.is_past_hope and not asked.is_forecast):
            following.take_in_outlook(asked, None)
            silence = f" {listed(silent)} did not answer." if silent else ""
            raise Refused(f"{cause}{silence}") from cause
        advice = Advice((), 0, (), (), 0)
    advice = _with_rescue(advice, asked)
    following.take_in_outlook(asked, advice)
    count, advice = len(advice.options), _shortened(advice)
    legs = [leg for option in advice.options for leg in option.legs]
    moves = [move for leg in legs for move in (leg.move, leg.fallback) if move]
    codes = {code for move in moves for code in (move.origin, move.destination)} | {
        asked.query.destination
    }
    places = tuple(network.places[code] for code in sorted(filter(None, codes)))
    return Answered(advice, places, silent, count, asked.is_past_hope)


def _with_rescue(advice: Advice, asked: Asked) -> Advice:
    """For freight on its way, where nothing else is left or the best of it costs more."""
    query, best = asked.query, advice.options[advice.chosen].move if advice.options else None
    price = rescue_price(query.origin)
    if not asked.shipment_id or (best and best.expected_cost <= price):
        return advice
    is_best = best is None or asked.is_past_hope or not best.on_time_probability
    options = (*advice.options, rescue(query.origin or "", query.ready, price))
    return replace(advice, options=options, chosen=len(options) - 1 if is_best else advice.chosen)


def _advice(network: "Network", asked: Asked, seed: int) -> Advice:
    from .engine.advising import advise, promise
    from .engine.promises import deadlines

    query, theirs = asked.query, inquiries.partner_profiles(asked.inquiry_id)
    advice = advise(network, query, theirs.get(query.due, ()), seed)
    if not theirs:
        return advice
    promises = (promise(network, replace(query, due=due), theirs[due]) for due in deadlines(query))
    return replace(advice, promises=tuple(filter(None, promises)))


def _shortened(advice: Advice) -> Advice:
    """A hub has thousands of departures. Of those that others beat, keep the best few."""

    def rank(index: int) -> tuple[bool, float, float]:
        option = advice.options[index]
        is_needed = option.is_pareto or index == advice.chosen
        return not is_needed, -option.move.on_time_probability, option.move.expected_cost

    ranked = sorted(range(len(advice.options)), key=rank)
    kept = sorted(i for place, i in enumerate(ranked) if place < MAX_OPTIONS or not rank(i)[0])
    return replace(
        advice, options=tuple(advice.options[i] for i in kept), chosen=kept.index(advice.chosen)
    )


def summarise(answered: Answered) -> str:
    advice = answered.advice
    best = advice.options[advice.chosen].move
    outcome = "late" if answered.is_past_hope else f"{chance(best.on_time_probability)} on time"
    figures = f"{money(best.expected_cost)} and {outcome}"
    return f"{counted(answered.option_count, 'option')}, the best at {figures}"


PLANNER = Planner(
    key=PLANNER_KEY,
    label="Door to door",
    input_type=Asked,
    result_type=Answered,
    solve=solve,
    is_quick=lambda asked: True,
    is_in_use=lambda run: Shipment.objects.filter(run_id=run.pk).exclude(stage__in=ENDED).exists(),
    summarise=summarise,
    warm_up=warm_up,
    start_page="door_to_door:home",
    result_page="dashboards:options",
    accept=lambda run: acceptance.book(run, run.typed_result.advice.chosen),
    withdraw=acceptance.withdraw,
    accept_by=acceptance.accept_by,
    sheets=lambda run: sheets.sheets(run.typed_result),
)
