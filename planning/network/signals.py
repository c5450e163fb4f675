"""Both are sent inside the transaction, with the carrier in scope and locked."""

from django.dispatch import Signal

status_recorded = Signal()  # With `request`.
work_changed = Signal()  # A record was stored or deleted, or a plan accepted or withdrawn.
