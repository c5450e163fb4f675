"""All are sent inside the transaction, with the carrier in scope and locked."""

from django.dispatch import Signal

routes_changed = Signal()  # With the `ids` of routes that have gained, lost or reordered stops.
shift_ending = Signal()  # With a `unit` whose stops are about to be cleared.
