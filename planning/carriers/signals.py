from django.dispatch import Signal

settings_changed = Signal()  # With the carrier in scope, as it is now.
