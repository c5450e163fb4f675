from typing import Any

from django.db.models import Q
from django.utils import timezone
from django_scopes import scopes_disabled

from planning.runs.tasks import for_each_carrier, tick

from .models import Board
from .watching import LONGEST_WAIT, look


def watch_boards(**_: Any) -> None:
    now = timezone.now()
    with scopes_disabled():
        live = Board.objects.filter(is_live=True)
    for_each_carrier(
        live.filter(Q(look_at__lte=now) | Q(changed_since__lt=now - LONGEST_WAIT)), look
    )


tick.connect(watch_boards)
