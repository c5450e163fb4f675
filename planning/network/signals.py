"""All are sent inside the transaction, with the carrier in scope and locked."""

from django.dispatch import Signal

events_recorded = Signal()  # With their `kind`, and the query sets `events` and `requests`.
status_recorded = Signal()  # With `request`, after a report on that one order.
movements_changed = Signal()  # With `changes`. A receiver may answer with the run that repairs.
subcontracted = Signal()  # With `requests`, the `firm`'s name, and `prices` by reference.
work_changed = Signal()  # A record was stored or deleted, or a plan accepted or withdrawn.
outlooks_changed = Signal()  # With the `ids` of orders whose expected times have moved.
legs_changed = Signal()  # With `chains`: the legs of each order concerned, in sequence.
space_freed = Signal()  # With the `request_ids` that have lost bookings on movements.
requests_stored = Signal()  # With the `rows` that were written in bulk, and so sent no `post_save`.
