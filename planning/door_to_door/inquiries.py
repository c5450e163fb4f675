"""Asking the partners. Profiles go back and forth until none changes, and then the run starts."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from planning.carriers.models import Carrier
from planning.carriers.scoping import carrier_scope, current_carrier
from planning.runs import services as runs
from planning.runs.broker import send_after_commit
from planning.runs.claims import Claims

from . import agreements, border
from .models import Inquiry, Step
from .queries import PartnerProfile

TASK = "door_to_door.step"
ANSWER_WITHIN = timedelta(seconds=60)
# Each turn lets the freight change hands once more, so this is far more than any journey needs.
MAX_TURNS = 30
BUSY = (Step.State.WAITING, Step.State.RUNNING)
STEPS = Claims(
    lambda: Step.objects.select_related("carrier", "inquiry"),
    waiting={"state": Step.State.WAITING},
    taken={"state": Step.State.RUNNING},
    counter="times_run",
)


def open_inquiry(inquiry_id: UUID, run_id: UUID) -> None:
    Inquiry.objects.create(id=inquiry_id, asker=current_carrier(), run_id=run_id)
    with changing(inquiry_id) as inquiry:
        inquiry.steps.create(carrier=current_carrier(), is_outdated=True)


@contextmanager
def changing(inquiry_id: UUID) -> Iterator[Inquiry]:
    """The inquiry, locked. Afterwards its outdated steps are queued or, with none left, its run."""
    with transaction.atomic():
        inquiry = Inquiry.objects.select_for_update(no_key=True).get(pk=inquiry_id)
        yield inquiry
        for step in inquiry.steps.filter(
            is_outdated=True, state=Step.State.DONE, times_run__lt=MAX_TURNS
        ):
            step.state, step.deadline = Step.State.WAITING, timezone.now() + ANSWER_WITHIN
            step.save()
            send_after_commit(TASK, step.pk)
        if not inquiry.steps.filter(state__in=BUSY).exists():
            with carrier_scope(inquiry.asker):
                runs.release(inquiry.run_id)


def claim(step_id: int | str) -> Step | None:
    return STEPS.take(step_id, lambda step: ANSWER_WITHIN, is_outdated=False)


def allow_more_time(step: Step) -> None:
    STEPS.held(step).update(deadline=timezone.now() + ANSWER_WITHIN)


def finish(step: Step, question: border.Question, answers: dict[Carrier, border.Profiles]) -> None:
    """Pass the question on to partners who have not had it, and tell each what has changed."""
    with changing(step.inquiry_id) as inquiry, carrier_scope(step.carrier):
        if not STEPS.held(step).update(state=Step.State.DONE):
            return
        for partner, profiles in answers.items():
            theirs, is_new = inquiry.steps.get_or_create(carrier=partner)
            if is_new:
                border.send(inquiry.pk, question, partner, "a destination, a deadline and a weight")
            has_changed = profiles != (
                border.sent(inquiry.pk, border.Profiles, partner) or border.Profiles({})
            )
            if has_changed:
                border.send(inquiry.pk, profiles, partner, "price, on-time chance and CO₂ by time")
            if is_new or has_changed:
                inquiry.steps.filter(pk=theirs.pk).update(is_outdated=True)


def leave_out(step: Step) -> None:
    """Go on without a carrier. The others plan again, since they may have built on its profile."""
    with changing(step.inquiry_id) as inquiry:
        if inquiry.steps.filter(pk=step.pk, state__in=BUSY).update(state=Step.State.SILENT):
            inquiry.steps.update(is_outdated=True)


def silent_carriers(inquiry_id: UUID) -> list[Carrier]:
    silent = Step.objects.filter(inquiry=inquiry_id, state=Step.State.SILENT)
    return [step.carrier for step in silent.select_related("carrier")]


def partner_profiles(inquiry_id: UUID) -> defaultdict[datetime, list[PartnerProfile]]:
    """What the partners of the carrier in scope offer it now, by deadline."""
    silent, found = silent_carriers(inquiry_id), defaultdict(list)
    for side, partner in agreements.in_force():
        theirs = (
            None if partner in silent else border.received(inquiry_id, border.Profiles, partner)
        )
        for deadline, profiles in theirs.by_deadline.items() if theirs else ():
            if profile := profiles.get(side.agreement_id):
                found[deadline].append(PartnerProfile(partner.name, side.location.code, profile))
    return found
