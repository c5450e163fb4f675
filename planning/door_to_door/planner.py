"""Door-to-door planning as a kind of run."""

from planning.carriers.errors import Refused, listed
from planning.carriers.templatetags.pages import chance, counted, money
from planning.runs.planners import Job, Planner

from . import agreements, booking, inquiries, milestones, sheets
from .advice import NoAdvice
from .inputs import PLANNER_KEY, Answered, Asked


def warm_up() -> None:
    from .engine import advising

    advising.warm_up()


def solve(asked: Asked, job: Job) -> Answered:
    from .engine.advising import advise
    from .own_network import own_network

    job.phase = "Weighing the options"
    network = own_network(asked.query, asked.late_cost, asked.without)
    partners = {partner for _, partner in agreements.in_force()}
    silent = tuple(
        sorted(c.name for c in inquiries.silent_carriers(asked.inquiry_id) if c in partners)
    )
    try:
        advice = advise(
            network, asked.query, inquiries.partner_profiles(asked.inquiry_id), job.seed
        )
    except NoAdvice as cause:
        milestones.take_in_outlook(asked, None)
        raise Refused(f"{cause}{f' {listed(silent)} did not answer.' if silent else ''}") from cause
    milestones.take_in_outlook(asked, advice.options[advice.chosen].move.on_time_probability)
    legs = [leg for option in advice.options for leg in option.legs]
    moves = [move for leg in legs for move in (leg.move, leg.fallback) if move]
    codes = {code for move in moves for code in (move.origin, move.destination)} | {
        asked.query.destination
    }
    return Answered(
        advice, tuple(network.places[code] for code in sorted(filter(None, codes))), silent
    )


def summarise(answered: Answered) -> str:
    advice = answered.advice
    best = advice.options[advice.chosen].move
    figures = f"{money(best.expected_cost)} and {chance(best.on_time_probability)} on time"
    return f"{counted(len(advice.options), 'option')}, the best at {figures}"


PLANNER = Planner(
    key=PLANNER_KEY,
    label="Door to door",
    input_type=Asked,
    result_type=Answered,
    solve=solve,
    summarise=summarise,
    warm_up=warm_up,
    start_page="door_to_door:home",
    result_page="dashboards:options",
    accept=lambda run: booking.book(run, run.typed_result.advice.chosen),
    withdraw=booking.withdraw,
    sheets=lambda run: sheets.sheets(run.typed_result),
)
