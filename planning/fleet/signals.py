"""All are sent inside the transaction, with the carrier in scope and locked."""

from django.dispatch import Signal

routes_booked = Signal()  # With the `commitment`, its `routes`, and `vehicles`' ids by their names.
