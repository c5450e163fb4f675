import logging

from celery import current_app
from django.db import transaction

logger = logging.getLogger(__name__)


def send_after_commit(task: str, row_id: object) -> None:
    """The work is a stored row with a deadline, so a message that is lost only delays it."""

    def send() -> None:
        try:
            current_app.send_task(task, [str(row_id)], ignore_result=True)
        except Exception:  # Each broker has errors of its own.
            logger.warning("%s %s could not be sent to the broker", task, row_id, exc_info=True)

    transaction.on_commit(send)
