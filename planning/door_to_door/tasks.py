"""A carrier's step in an inquiry, in that carrier's own scope."""

import logging
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from typing import Any

from celery import shared_task

from planning.carriers.models import Carrier
from planning.carriers.scoping import carrier_scope
from planning.network.models import Location
from planning.runs.models import Run
from planning.runs.tasks import tick

from . import agreements, border, inquiries
from .custody import location_at
from .models import Step
from .planner import warm_up
from .queries import Query

logger = logging.getLogger(__name__)


@shared_task(name=inquiries.TASK)
def take_step(step_id: str) -> None:
    step = inquiries.claim(step_id)
    if step is None:
        return
    try:
        _wait_for_the_compiler(step)
        with carrier_scope(step.carrier):
            question, answers = _answer(step)
        inquiries.finish(step, question, answers)
    except Exception:
        logger.exception("A step of run %s failed", step.inquiry.run_id)
        inquiries.leave_out(step)


def _wait_for_the_compiler(step: Step) -> None:
    """After an installation that takes a while, and is no reason to call a partner silent."""
    with ThreadPoolExecutor(1) as thread:
        compiling = thread.submit(warm_up)
        while wait([compiling], timeout=10).not_done:
            inquiries.allow_more_time(step)


def _answer(step: Step) -> tuple[border.Question, dict[Carrier, border.Profiles]]:
    from .engine.advising import profiles
    from .engine.promises import deadlines
    from .own_network import own_network

    if question := border.received(step.inquiry_id, border.Question):
        ours = location_at(question)
        query = Query(
            None, ours.code if ours else None, question.ready, question.due, question.weight_kg
        )
        network = own_network(query)
    else:
        asked = Run.objects.get(pk=step.inquiry.run_id).typed_input
        query, end = asked.query, Location.objects.get(code=asked.query.destination)
        question = border.Question(
            end.latitude, end.longitude, query.ready, query.due, query.weight_kg
        )
        network = own_network(query, asked.late_cost, asked.without, asked.request)
    sides = agreements.in_force()
    places = {side.location.code for side, _ in sides}
    theirs = inquiries.partner_profiles(step.inquiry_id)
    answers = {partner: border.Profiles({}) for _, partner in sides}
    for deadline in deadlines(query):
        offered = profiles(network, replace(query, due=deadline), theirs[deadline], places)
        for side, partner in sides:
            if profile := offered.get(side.location.code):
                answers[partner].by_deadline.setdefault(deadline, {})[side.agreement_id] = profile
    return question, answers


def leave_out_the_silent(**_: Any) -> None:
    for step in inquiries.STEPS.overdue(state__in=inquiries.BUSY):
        inquiries.leave_out(step)


tick.connect(leave_out_the_silent)
