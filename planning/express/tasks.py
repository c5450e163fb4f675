import logging
from typing import Any

from django.db.models import Q
from django.utils import timezone
from django_scopes import scopes_disabled

from planning.carriers.scoping import carrier_scope
from planning.runs.tasks import tick

from .models import Rolling
from .rolling import roll

logger = logging.getLogger(__name__)


def roll_batches(**_: Any) -> None:
    with scopes_disabled():
        due = Rolling.objects.filter(Q(next_at__lte=timezone.now()) | Q(run_id__isnull=False))
        carriers = [rolling.carrier for rolling in due.select_related("carrier")]
    for carrier in carriers:
        try:
            with carrier_scope(carrier):
                roll()
        except Exception:  # One carrier's trouble must not hold up the others.
            logger.exception("The rolling batches of carrier %s failed", carrier.pk)


tick.connect(roll_batches)
