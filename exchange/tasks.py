import logging
from functools import partial
from typing import Any

from celery import shared_task
from django.db.models import Q
from django.utils import timezone

from planning.carriers.errors import Refused
from planning.runs.execution import LOST_CONNECTION
from planning.runs.slots import slots
from planning.runs.tasks import tick

from . import errands, hosting, phases, standing_rounds, work
from .effort import is_quick
from .models import Errand, Phase, Round
from .reminders import announce_deadlines

logger = logging.getLogger(__name__)


@shared_task(name=errands.TASK)
def perform(errand_id: str) -> None:
    waiting = Errand.objects.filter(pk=errand_id).select_related("round", "seat").first()
    if waiting is None:
        return
    if is_quick(waiting.round, Errand.Kind(waiting.kind)):
        _perform(errand_id)
        return
    with slots.taken(waiting.seat.carrier_id if waiting.seat else waiting.round_id) as has_room:
        (_perform if has_room else errands.put_off)(errand_id)


def _perform(errand_id: str) -> None:
    errand = errands.claim(errand_id)
    if errand is None:
        return
    try:
        _finish(errand, work.compute(errand))
    except LOST_CONNECTION:
        logger.warning("The database was lost. Errand %s will be tried again.", errand.pk)
    except Refused as refusal:
        _finish(errand, partial(work.give_up, errand, why=str(refusal)))
    except Exception:
        logger.exception("The %s errand of round %s failed", errand.kind, errand.round_id)
        _finish(errand, partial(work.give_up, errand))


def _finish(errand: Errand, store: work.Store) -> None:
    with phases.changing(errand.round_id) as round:
        if errands.finish(errand):
            store(round)
        elif errand.kind == Errand.Kind.BID and round.phase != Phase.BIDDING:
            work.note_late_bids(errand)


@shared_task(name=hosting.TASK)
def host_bidders(round_id: str, channel: str, seats: list[str], offers_left: int) -> None:
    hosting.host(round_id, channel, seats, offers_left)


def keep_deadlines(**_: Any) -> None:
    for errand in errands.sweep():
        _finish(errand, partial(work.give_up, errand))
    overdue = Q()
    for phase in (Phase.OFFERING, Phase.BIDDING, Phase.CONFIRMATION):
        overdue |= Q(phase=phase, **{f"{phase}_ends__lte": timezone.now()})
    for round_id in Round.objects.filter(overdue).values_list("pk", flat=True):
        try:
            with phases.changing(round_id):
                pass
        except Exception:  # One broken round must not hold up the others.
            logger.exception("Round %s could not move on", round_id)


tick.connect(keep_deadlines)
tick.connect(standing_rounds.start_those_due)
tick.connect(announce_deadlines)
