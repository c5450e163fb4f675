"""Batches that start, and if wished are accepted, by themselves."""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

import msgspec
from django.contrib.auth.models import User
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.carriers.scoping import exclusive
from planning.carriers.services import audit
from planning.runs import services as runs
from planning.runs.models import Run

from . import services
from .inputs import PLANNER_KEY, Options
from .models import Rolling


@exclusive()
def switch_on(
    by: User, every_minutes: int = 60, hours_ahead: int = 12, accepts: bool = False
) -> Rolling:
    """With the settings of the latest batch."""
    latest = Run.objects.filter(planner_key=PLANNER_KEY, input__is_repair=False).first()
    options: Options = latest.typed_input.options if latest else Options()
    values = {
        "every_minutes": every_minutes,
        "hours_ahead": hours_ahead,
        "accepts": accepts,
        "options": msgspec.to_builtins(
            replace(options, settings=replace(options.settings, with_curves=False))
        ),
        "next_at": timezone.now(),
    }
    audit(by, f"Set express batches to start every {every_minutes} minutes.")
    return Rolling.objects.update_or_create(defaults=values)[0]


def switch_off(by: User) -> None:
    if Rolling.objects.all().delete()[0]:
        audit(by, "Switched the rolling express batches off.")


@exclusive()
def roll() -> None:
    """Deal with the batch that has ended, and start the next one if it is time."""
    rolling, now = Rolling.objects.first(), timezone.now()
    if rolling is None:
        return
    run = Run.headers().filter(pk=rolling.run_id).first() if rolling.run_id else None
    if run and run.is_active:
        return
    # A refused plan leaves its orders open, and an empty batch needs no run: the next one tries.
    if run and run.has_result and rolling.accepts:
        with suppress(Refused):
            runs.accept(run, None)
    rolling.run_id = None
    if rolling.next_at <= now:
        rolling.next_at = now + timedelta(minutes=rolling.every_minutes)
        options = msgspec.convert(rolling.options, Options)
        with suppress(Refused):
            rolling.run_id = services.start_batch(
                None, options, now + timedelta(hours=rolling.hours_ahead)
            ).pk
    rolling.save()
