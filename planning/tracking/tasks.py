from typing import Any

from django.conf import settings
from django.utils import timezone
from django_scopes import scopes_disabled

from planning.runs.tasks import aside, tick

from . import mails
from .models import Mailing


@scopes_disabled()
def send_mails(**_: Any) -> None:
    if settings.SENDS_EMAIL:
        for due in Mailing.objects.filter(look_at__lte=timezone.now()).select_related("carrier"):
            aside(due.carrier, mails.send_due)


tick.connect(send_mails)
