from typing import Any

from django.db.models import Q
from django.utils import timezone
from django_scopes import scopes_disabled

from planning.runs.tasks import for_each_carrier, tick

from .models import Rolling
from .rolling import roll


def roll_batches(**_: Any) -> None:
    with scopes_disabled():
        due = Rolling.objects.filter(Q(next_at__lte=timezone.now()) | Q(run_id__isnull=False))
    for_each_carrier(due, roll)


tick.connect(roll_batches)
